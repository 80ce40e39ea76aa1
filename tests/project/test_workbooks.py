"""An instructor's workbook: the right sheet, its header, and its cells as they are shown."""

import pytest

from optlabs.core.errors import UsageError
from optlabs.course.marks import Mark
from optlabs.course.people.roster import Person
from optlabs.lms.sheets.filling import fill
from optlabs.lms.sheets.sheet import read_sheet
from tests.project.support import INTERVAL, zipped

SCHEMAS = "http://schemas.openxmlformats.org"
TABLE = [["Student", "interval"], ["sample-01", ""]]


def xlsx(sheets, hidden=(), extra=""):
    """A number is shown with five digits. `extra` is a further row of each sheet, as XML."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return f'<c s="1"><v>{value}</v></c>'

    def links(*targets):
        kind = f"{SCHEMAS}/officeDocument/2006/relationships"
        each = (f'<Relationship Id="{t}" Type="{kind}/{k}" Target="{t}"/>' for k, t in targets)
        return f"<Relationships>{''.join(each)}</Relationships>"

    files, entries = {}, ""
    for k, (name, rows) in enumerate(sheets.items()):
        data = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
        files[f"xl/{k}.xml"] = f"<worksheet><sheetData>{data}{extra}</sheetData></worksheet>"
        state = "hidden" if name in hidden else "visible"
        entries += f'<sheet name="{name}" sheetId="{k + 1}" state="{state}" r:id="{k}.xml"/>'
    return zipped(
        {
            **files,
            "_rels/.rels": links(("officeDocument", "xl/workbook.xml")),
            "xl/_rels/workbook.xml.rels": links(*(("worksheet", name[3:]) for name in files)),
            "xl/workbook.xml": f'<workbook xmlns:r="{SCHEMAS}/officeDocument/2006/relationships">'
            f"<sheets>{entries}</sheets></workbook>",
            "xl/styles.xml": '<styleSheet><numFmts><numFmt numFmtId="170" formatCode="00000"/>'
            '</numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="170"/></cellXfs></styleSheet>',
        }
    )


def ods(rows_repeated, columns_repeated):
    cell = (
        f'<table:table-cell table:number-columns-repeated="{columns_repeated}" '
        'office:value-type="float" office:value="7"><text:p>007</text:p></table:table-cell>'
    )
    row = f'<table:table-row table:number-rows-repeated="{rows_repeated}">{cell}</table:table-row>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f'<table:table table:name="Marks">{row}</table:table>',
        }
    )


@pytest.fixture
def read(tmp_path):
    def read(data):
        (tmp_path / "book").write_bytes(data)
        return read_sheet(tmp_path / "book", ["interval", "sample-01"])

    return read


def filled(sheet, student="sample-01"):
    marks = [Mark(student, Person(student), "", score=9, out_of=10)]
    warnings = fill(sheet, INTERVAL, marks, None, True, ".").warnings
    return sheet.to_bytes().decode().splitlines(), " ".join(warnings)


def test_the_visible_sheet_with_the_students_is_filled_and_named(read):
    sheets = {"Last year": TABLE, "Empty": [], "Notes": [["Read me"]], "Marks": TABLE}
    lines, said = filled(read(xlsx(sheets, hidden=["Last year"])))
    assert lines == ["Student,interval", "sample-01,9"]
    assert 'The sheet "Marks"' in said
    assert '("Notes")' in said
    with pytest.raises(UsageError, match="no visible sheet"):
        read(xlsx({"Last year": TABLE}, hidden=["Last year"]))


def test_leading_zeros_stay_and_text_stays_text(read):
    rows = [["ID", "Name", "Phone", "interval"], [123, "=1+1", "+1 2", ""], ["007", "-", -1, ""]]
    lines, _ = filled(read(xlsx({"Marks": rows})), "00123")
    assert lines[1:] == ["00123,'=1+1,'+1 2,9", "007,-,-1,"]
    assert read(ods(3, 3)).rows == [["007"] * 3] * 3


@pytest.mark.parametrize(
    "data",
    [
        xlsx({"Marks": TABLE}, extra='<row r="900000"><c r="ZZ900000"><v>1</v></c></row>'),
        ods(10**6, 99),
    ],
    ids=["xlsx", "ods"],
)
def test_a_huge_grid_is_refused(read, data):
    with pytest.raises(UsageError, match=r"[/\\]book has a sheet .*stray cells"):
        read(data)


def test_a_far_cell_that_is_only_formatted_does_no_harm(read):
    extra = '<row r="900000"><c r="ZZ900000" s="1"/></row>'
    assert read(xlsx({"Marks": TABLE}, extra=extra)).body == [["sample-01", ""]]


@pytest.mark.parametrize(
    "text",
    [
        "No,Student,Labs,/,,descent,interval/1,sample-01,5,*",
        "Student,Labs,,,/,a,b,interval,c/sample-01,1,2,*,3",
        "Student,,Labs/Login,Name,interval/sample-01,x,*",
        "Student,descent,,interval,/,Date,Mark,Date,Mark/sample-01,x,1,y,*",
        "Partner,Student,Labs/Login,Login,interval/sample-01,x,/x,sample-01,*",
        "Spring term,,/Student,Quiz,interval/sample-01,1,*",
    ],
)
def test_a_header_may_have_two_rows(read, text):
    rows = [row.split(",") for row in text.replace("*", "").split("/")]
    expected = text.replace("*", "9").split("/")
    assert filled(read(xlsx({"Marks": rows})))[0] == expected
    assert filled(read(text.replace("*", "").replace("/", "\n").encode()))[0] == expected
