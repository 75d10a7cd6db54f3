"""The final's formulas. They cover the book, so that they point to no problem's model."""

import re

# Each heading's paragraphs, in the notation of text.py.
FORMULAS = {
    "Throughout": [
        "All results are for the long run, with independent service times, first come, first "
        "served. Arrivals are Poisson, of rate `λ`, unless others are named. A service time `S` "
        "has the mean `E[S]`, and `v = Var(S)/E[S]^2`. An exponential time of rate `μ` has the "
        "mean `1/μ` and `v = 1`. The load is `ρ = λ E[S]`. The mean wait `W` leaves out the "
        "customer’s own service. The capacity `N` counts those in service. The fraction of time "
        "with `n` present is `p_n`.",
        "Little’s law. If customers enter any part of a system at the rate `λ_(in)`, and stay "
        "for a finite mean time `t`, the mean number there is `λ_(in)t`.",
        "PASTA. Poisson arrivals find each state with its time-average probability. Other "
        "arrivals need not.",
        "The carried load. If one server turns away the fraction `P_B` of arrivals, and serves "
        "all the others in full, then `1 − p_0 = ρ(1 − P_B)`.",
        "Balance. In a Markov chain, the flow into a state equals the flow out, and the flows "
        "both ways across a cut are equal. If `n` moves only by one, up at the rate `λ_n` and "
        "down at the rate `μ_n`, then `λ_np_n = μ_(n+1)p_(n+1)`.",
    ],
    "Several servers": [
        "M/G/c/c, with `c` servers, no waiting place and any service time. The fraction lost is "
        "`B = (ρ^c/c!)/(1 + ρ + ρ^2/2! + ⋯ + ρ^c/c!)`.",
        "M/M/c, with exponential service, unlimited room and `ρ < c`. With `B` as above, the "
        "probability of waiting is `C = cB/(c − ρ + ρB)`, and `W = C E[S]/(c − ρ)`.",
    ],
    "One server, any service time": [
        "M/G/1, with unlimited room and `ρ < 1`: `W = ½(1 + v) E[S] ρ/(1 − ρ)`.",
        "M/G/1/N, at any load. Let `α_l` be the probability of `l` arrivals in a service, and "
        "`ᾱ_l` that of more than `l`. The fractions `q_0, …, q_(N−1)` of departures that leave "
        "each number sum to 1, and for `0 < n < N`, `α_0q_n = ᾱ_(n−1)q_0 + Σ ᾱ_(n−j)q_j`, "
        "summed over `0 < j < n`. "
        "Then `p_n = q_n/(ρ + q_0)` for `n < N`, and `p_N = 1 − 1/(ρ + q_0)`.",
        "M/D/1/N, for a constant service time. Here `α_l = e^(−ρ)ρ^l/l!`, the Poisson "
        "distribution with the mean `ρ`, and `q_0 + ⋯ + q_n = b_n/b_(N−1)`. The number `b_n` is "
        "the sum of `(−ρ)^l(n − l)^le^(nρ−lρ)/l!` over `l = 0, …, n`, and `b_0 = 1`.",
    ],
    "A renewal stream and a Poisson stream": [
        "(GI, M)/M/c/c has `c` exponential servers of rate `μ`, and no waiting place. Beside the "
        "Poisson stream, whose rate may be zero, is an independent renewal stream of rate `a`. "
        "Its gap `X` has the Laplace transform `g(s) = E[e^(−sX)]`. An exponential time of rate "
        "`r` has the transform `r/(r + s)`, and adding independent times multiplies their "
        "transforms.",
        "The fraction `p_k^*` of renewal arrivals find `k` busy. These fractions sum to 1, and "
        "their row satisfies `p^*Π = p^*`, where `Π_(ij)` is the probability that an arrival who "
        "finds `i` busy is followed by one who finds `j`. For `k < c`, "
        "`(k + 1)μp_(k+1) = λp_k + ap_k^*`. For one server, `p_1^* = [λ + μg(λ + μ)]/(λ + μ)`.",
    ],
    "Phases and groups": [
        "A phase-type time starts in each phase with the probabilities in the row `α`. The "
        "matrix `T` has the rates between phases, and on its diagonal minus the total rate of "
        "leaving each. With `𝟏` for a column of ones, `E[S] = α(−T)^(−1)𝟏`.",
        "M[X]/G/1 has one server and unlimited room. Groups arrive at the Poisson rate `λ`, with "
        "independent sizes `K`. Here `ρ = λ E[K] E[S]`, which must be below 1, and "
        "`m = E[K^2]/E[K]`. The first of a group waits `W_1 = ½(m + v) E[S] ρ/(1 − ρ)` on "
        "average, and any customer `W = W_1 + ½(m − 1) E[S]`.",
        "For phase-type service, gather the states that are not empty into levels that no group "
        "can jump over. The blocks `A_0`, `A_1` and `A_2` have the rates to the level above, "
        "within a level and to the level below; the diagonal of `A_1` has minus the total rate "
        "out of each state. The row `w` has the probabilities of landing in each state on coming "
        "down a level, and the row `a_0` the rates from the empty state into level 1. Level "
        "`i ≥ 1` has the row of probabilities `x_i = x_1R^(i−1)`, where `Z = A_1 + A_0𝟏w`, "
        "`R = −A_0Z^(−1)` and `x_1 = −(1 − ρ)a_0Z^(−1)`.",
        "The inverse of `[[a, b; c, d]]` is `[[d, −b; −c, a]]` divided by `ad − bc`.",
    ],
}


def with_displays(paragraph: str) -> list[str]:
    """Its text and its long equations by turns, so that each equation can have a line."""
    return re.split(r"(`[^`=]{1,28} = [^`]{11,}`[.,]?)(?= |$)", paragraph)
