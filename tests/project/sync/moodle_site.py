"""A stand-in for Moodle's web services on loopback, with the habits of Moodle 4.5.

It answers errors with HTTP 200, drops some marks and files with no word, and hides feedback that
a marking workflow has not released. `faults` makes chosen requests fail.
"""

import email
import json
import threading
import time
from collections import defaultdict
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, quote, unquote

TOKEN, PASSWORD = "0123456789abcdef0123456789abcdef", " pass wörd&1 "
DUE, MODULE, ASSIGNMENT = 1_796_936_340, 70, 7
WRITES = ("submit_grading_form", "upload", "get_submission_status")


@dataclass
class Work:
    files: dict
    time: int
    status: str = "submitted"
    attempt: int = 0
    text: str = ""


@dataclass
class Marking:
    mark: float = -1
    comment: str = ""
    files: dict = field(default_factory=dict)
    time: int = 0


class Refusal(Exception):
    pass


def error(code):
    return {"exception": "moodle_exception", "errorcode": code, "message": f"About {TOKEN}"}


class Moodle:
    """Sample student k has the user id 1000 + k, and the participant number 500 - k."""

    def __init__(self, url, students=3):
        self.url, self.file_host, self.clock = url, url, DUE + 10**6
        self.students = range(1, students + 1)
        self.settings = {"grade": 100, "duedate": DUE, "sendstudentnotifications": 1}
        self.public = {"enablemobilewebservice": 1, "typeoflogin": 1}
        self.plugins, self.missing, self.own_groups = {"comments", "file"}, set(), None
        self.works, self.markings = {}, defaultdict(Marking)  # by student or group; with attempt
        self.groups, self.extensions, self.overrides, self.states = {}, {}, {}, {}
        self.overridden, self.filtered, self.drafts, self.names = set(), set(), {}, {}
        self.requests, self.forms, self.notified = [], [], []
        self.faults = {}  # by the request's name or its count: a fault's name, or a function

    def hand_in(self, owner, source, when=DUE - 3600, **more):
        files = source if isinstance(source, dict) else {"interval.py": source}
        self.works[owner] = Work({k: v.encode() for k, v in files.items()}, when, **more)

    def marking(self, k):
        work = self._work(k)
        return self.markings[k, work.attempt if work else 0]

    def enter(self, k, **fields):
        """What a colleague does in the grader."""
        self.clock += 1
        vars(self.marking(k)).update(fields, time=self.clock)

    @property
    def marks(self):
        return {k: self.marking(k).mark for k in self.students if self.marking(k).mark >= 0}

    def _work(self, k):
        return self.works.get(self.groups.get(k, 0) if self.settings.get("teamsubmission") else k)

    def answer(self, name, path, form):
        if name == "service-nologin":
            return [{"error": False, "data": self.public}]
        if name == "token":
            is_right = form == {
                "username": "t",
                "password": PASSWORD,
                "service": "moodle_mobile_app",
            }
            return {"token": TOKEN} if is_right else {"error": "No", "errorcode": "invalidlogin"}
        if TOKEN not in (form.get("wstoken"), form.get("token")):
            return error("invalidtoken")
        if name == "upload":
            item = int(form.get("itemid") or len(self.drafts) + 1)
            file, data = form["file_1"]
            self.drafts.setdefault(item, {})[form.get("filepath", "/")[1:] + file] = data
            return [{"itemid": item, "filename": file}]
        if name == "download":
            area, owner, attempt, file = unquote(path.partition(".php/")[2]).split("/", 3)
            place = self.works if area == "work" else self.markings
            return place[int(owner) if area == "work" else (int(owner), int(attempt))].files[file]
        try:
            return error("accessexception") if name in self.missing else getattr(self, name)(form)
        except Refusal as refusal:
            return error(str(refusal))

    def get_site_info(self, _):
        return {"username": "t"}

    def get_assignments(self, _):
        common = {"subtype": "assignfeedback", "name": "enabled", "value": "1"}
        configs = [{"plugin": plugin, **common} for plugin in self.plugins]
        own = {"id": ASSIGNMENT, "cmid": MODULE, "name": "Lab 1", "configs": configs}
        other = {"id": MODULE, "cmid": ASSIGNMENT, "grade": 1}
        return {"courses": [{"id": 3, "assignments": [other, own | self.settings]}]}

    def get_course_module(self, _):
        return {"cm": {"scale": "poor, fair,good"}}

    def get_activity_allowed_groups(self, _):
        return {"groups": [{"id": group} for group in self.own_groups or ()]}

    def list_participants(self, form):
        rows = []
        for k in self.students:
            group, name = self.groups.get(k), self.names.get(k, f"Sample {k:02}")
            row = {"fullname": name, "email": f"sample-{k:02}@example.com", "recordid": -1}
            if self.settings.get("blindmarking") and not self.settings.get("revealidentities"):
                row = {"fullname": f"Participant {500 - k} ({name})", "recordid": 500 - k}
            if group and self.settings.get("teamsubmission"):
                row |= {"groupid": group, "groupname": f"Team {group}"}
            if self.own_groups is None or group == int(form["groupid"]):
                rows.append({"id": 1000 + k, **row})
        return rows

    def get_user_mappings(self, _):
        return _rows("mappings", [{"id": 500 - k, "userid": 1000 + k} for k in self.students])

    def get_submissions(self, _):
        return _rows("submissions", [self._submission(owner) for owner in self.works])

    def get_user_flags(self, _):
        rows = [
            {"userid": 1000 + k, "extensionduedate": self.extensions.get(k, 0)}
            | {"workflowstate": self.states.get(k, "")}
            for k in {*self.extensions, *self.states}
        ]
        return _rows("userflags", rows)

    def get_participant(self, form):
        k = int(form["userid"]) - 1000
        if k in self.filtered:
            raise Refusal("userisfilteredout")
        return {"duedate": self.overrides.get(k, self.settings["duedate"])}

    def call_external_functions(self, form):
        responses = []
        for arguments in (value for key, value in form.items() if key.endswith("[arguments]")):
            try:
                data = json.dumps(self.get_participant(json.loads(arguments)))
            except Refusal:
                return {"responses": [*responses, {"error": True}]}
            responses.append({"error": False, "data": data})
        return {"responses": responses}

    def get_grades(self, _):
        return _rows("grades", [self._grade(k) for k in self.students if self.marking(k).time])

    def get_grade_items(self, _):
        item = {"cmid": MODULE, "gradeisoverridden": True}
        return {"usergrades": [{"userid": 1000 + k, "gradeitems": [item]} for k in self.overridden]}

    def get_submission_status(self, form):
        k, status = int(form["userid"]) - 1000, {}
        marking, is_team = self.marking(k), self.settings.get("teamsubmission")
        if self._work(k):
            own = self._submission(self.groups.get(k, 0) if is_team else k)
            status["lastattempt"] = {"teamsubmission" if is_team else "submission": own}
        is_hidden = self.settings.get("markingworkflow") and self.states.get(k) != "released"
        if marking.time and not is_hidden:
            grade = self._grade(k)
            files = self._files(f"feedback/{k}/{grade['attemptnumber']}", marking)
            plugins = [{"type": "comments", "editorfields": [{"text": marking.comment}]}, files]
            status["feedback"] = {"grade": grade, "plugins": plugins}
        return status

    def submit_grading_form(self, request):
        k, form = (
            int(request["userid"]) - 1000,
            dict(parse_qsl(json.loads(request["jsonformdata"]))),
        )
        self.forms.append((k, form))
        if not 0 <= float(form["grade"]) <= max(self.settings["grade"], 3):
            return [{"warningcode": "couldnotsavegrade"}]
        is_for_team = self.settings.get("teamsubmission") and form.get("applytoall") != "0"
        team = [each for each in self.students if self.groups.get(each) == self.groups.get(k)]
        for each in team if is_for_team else [k]:
            self.clock += 1
            marking = self.markings[each, int(form["attemptnumber"])]
            marking.time = self.clock
            if each not in self.overridden:
                marking.mark = float(form["grade"])
                self.states[each] = form.get("workflowstate", self.states.get(each, ""))
            if "comments" in self.plugins:
                marking.comment = form.get("assignfeedbackcomments_editor[text]", marking.comment)
            if "file" in self.plugins and (item := form.get(f"files_{1000 + k}_filemanager")):
                marking.files = dict(self.drafts.get(int(item), {}))
            if form.get("sendstudentnotifications") != "0":
                self.notified.append(each)
        return []

    def _grade(self, k):
        marking, work = self.marking(k), self._work(k)
        row = {"userid": 1000 + k, "grade": f"{marking.mark:.5f}", "timemodified": marking.time}
        return row | {"attemptnumber": work.attempt if work else 0}

    def _submission(self, owner):
        work, is_team = self.works[owner], self.settings.get("teamsubmission")
        text = {"type": "onlinetext", "editorfields": [{"text": work.text, "format": 1}]}
        return {
            **({"userid": 0, "groupid": owner} if is_team else {"userid": 1000 + owner}),
            **{"status": work.status, "attemptnumber": work.attempt, "timemodified": work.time},
            "plugins": [text, self._files(f"work/{owner}/{work.attempt}", work)],
        }

    def _files(self, place, holder):
        rows = [
            {"filepath": f"/{folder}{slash}", "filename": name, "filesize": len(data)}
            | {"fileurl": f"{self.file_host}/webservice/pluginfile.php/{place}/{quote(path)}"}
            | {"timemodified": holder.time}
            for path, data in holder.files.items()
            for folder, slash, name in [path.rpartition("/")]
        ]
        return {"type": "file", "fileareas": [{"files": rows}]}


def _rows(key, rows):
    if not rows:
        return {"assignments": [], "warnings": [{"warningcode": "3"}]}
    return {"assignments": [{"assignmentid": ASSIGNMENT, key: rows}], "warnings": []}


class _Handler(BaseHTTPRequestHandler):
    protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

    def log_message(self, *_):
        pass

    def do_POST(self):
        moodle, form = self.server.moodle, self._form()
        name = self.path.rpartition("/")[2].removesuffix(".php")
        name = "download" if "pluginfile.php" in self.path else name
        if function := form.get("wsfunction"):
            name = function.split("_", 2)[2]
        moodle.requests.append(name)
        assert "?" not in self.path
        fault = moodle.faults.pop(len(moodle.requests), None) or moodle.faults.get(name)
        if callable(fault):
            fault = fault()
        if fault in ("hang up", "slow"):
            time.sleep(0.3 * (fault == "slow"))
            self.close_connection = True
        elif fault == "redirect":
            self._reply(307, b"", Location=f"{moodle.file_host}/elsewhere")
        elif isinstance(fault, int | bytes | dict):
            status, body = (fault, b"") if isinstance(fault, int) else (200, fault)
            self._reply(status, body)
        else:
            self._reply(200, moodle.answer(name, self.path, form), is_cut=fault == "cut")

    do_GET = do_POST

    def _form(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        kind = self.headers.get("Content-Type", "")
        if not kind.startswith("multipart"):
            return dict(parse_qsl(body.decode(), keep_blank_values=True))
        form = {}
        for part in email.message_from_bytes(f"Content-Type: {kind}\n\n".encode() + body).walk():
            if name := part.get_param("name", header="content-disposition"):
                data = part.get_payload(decode=True)
                form[name] = (part.get_filename(), data) if part.get_filename() else data.decode()
        return form

    def _reply(self, status, answer, is_cut=False, **headers):
        body = answer if isinstance(answer, bytes) else json.dumps(answer).encode()
        self.send_response(status)
        for name, value in {"Content-Length": len(body), **headers}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body[: len(body) // 2] if is_cut else body)
        self.close_connection = is_cut


class Server(ThreadingHTTPServer):
    """Use as a context manager. The site is in a folder of its host, as many are."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.reset()
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def reset(self, students=3):
        self.moodle = Moodle(f"http://127.0.0.1:{self.server_port}/moodle", students)
        return self.moodle

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
