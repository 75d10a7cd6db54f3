import re

from tools.source.contents import ROOT


def readme_example():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    return "\n".join(re.findall(r"```pycon\n(.*?)```", readme, re.S))
