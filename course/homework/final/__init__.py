"""The final exam: a module for each problem, and its page of formulas.

A recipe is like a sheet's, but worth fifteen marks, and is solved again in
tests/homework/final_routes.py. It may use only what a chapter has outside its dropdowns, and
neither its title nor its story names the queue. A new chapter needs nothing here.
"""

from course.homework.final.grain_store import grain_store
from course.homework.final.last_van import last_van
from course.homework.final.passing_hooks import passing_hooks
from course.homework.final.picked_for_a_search import picked_for_a_search
from course.homework.final.snapping_thread import snapping_thread
from course.homework.final.wiped_jobs import wiped_jobs
from course.homework.problem import Recipe

MINUTES_FOR_A_MARK = 2

# Each recipe, with the chapters that it examines. The book's order would be a hint.
PROBLEMS: dict[Recipe, tuple[int, ...]] = {
    grain_store: (1, 2, 5),
    passing_hooks: (3,),
    snapping_thread: (5,),
    last_van: (1,),
    picked_for_a_search: (4,),
    wiped_jobs: (2,),
}
