"""The page for lecturers says that two seeds are very unlikely to share a whole paper."""


def answers(paper):
    return tuple(part.rounded for question in paper.questions for part in question.problem.parts)


def test_no_two_seeds_share_the_answers_to_a_paper(papers_by_seed, finals_by_seed):
    by_seed = [[*papers, finals_by_seed[seed]] for seed, papers in papers_by_seed.items()]
    for versions in zip(*by_seed, strict=True):
        assert len(set(map(answers, versions))) == len(versions), versions[0].name
