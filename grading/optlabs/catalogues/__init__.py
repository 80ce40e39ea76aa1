"""Making the catalogues of translations, with Babel. Students' copies only read them."""
