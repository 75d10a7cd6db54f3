from qlib.book._simulation import simulate
