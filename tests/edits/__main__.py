import re
from collections import Counter

from tests.edits import EDITS, each_edit
from tools.source.contents import CHAPTERS

for chapter in CHAPTERS:
    causes, steps, own = Counter(), 0, 0
    for _, outputs in each_edit(chapter):
        refusals = {name: out.error for name, out in outputs.items() if out.refused}
        steps += bool(refusals.keys() - {"your-queue"})
        own += "your-queue" in refusals
        found = (re.sub(r"with \d+ beds, |, line \d+", "", text) for text in refusals.values())
        causes.update(set(found))
    print(f"{chapter.stem}: of {EDITS} edits, some step refuses {steps}, and your-queue {own}")
    for cause, count in causes.most_common():
        print(f"{count:5} {cause}")
