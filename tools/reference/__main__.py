from tools.reference import DOCS, files

written = files()
for stale in {*DOCS.glob("reference/**/*.md")} - written.keys():
    stale.unlink()
for path, text in written.items():
    path.parent.mkdir(exist_ok=True)
    path.write_text(text, "utf-8")
