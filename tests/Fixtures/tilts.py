"""Writes tilts.jsonl: hard cases for factors, from closed forms in mpmath. Run it in this folder."""
import json
from mpmath import mp, mpf, diffs, erfc, exp, gamma, inf, log, log1p, npdf, pcfd, sqrt

mp.dps = 120


def cdf(z):
    return erfc(-z / sqrt(2)) / 2 if abs(z) != inf else mpf(z > 0)


def log_mass(a, b):
    if a < 0 < b:
        return log1p(-cdf(a) - cdf(-b))
    return log(cdf(b) - cdf(a) if b <= 0 else cdf(-a) - cdf(-b))


def normal(x, v):
    return npdf(x, 0, sqrt(v))


def probit(m, v, y, threshold, scale):
    return log_mass(-inf, y * (m - threshold) / sqrt(scale**2 + y**2 * v))


def interval(m, v, lower, upper):
    return log_mass((lower - m) / sqrt(v), (upper - m) / sqrt(v))


def uniform(m, v, y, a):
    return interval(m, v, y - a, y + a) - log(2 * a)


def laplace(m, v, y, b):
    def side(d):
        return exp(-d / b) * cdf(d / sqrt(v) - sqrt(v) / b)

    return v / (2 * b * b) + log((side(m - y) + side(y - m)) / (2 * b))


def two_peaks(m, v, y, s):
    return log(normal(m - y, v + s * s) + 2 * normal(m + y, v + 1))


def gamma_shape(m, v, k):
    u = sqrt(v) - m / sqrt(v)
    return log(v ** (k / 2) * gamma(k) * exp(u * u / 4) * pcfd(-k, u) * normal(m, v))


def noisy_label(m, v, y, e):
    return log(e + (1 - 2 * e) * cdf(y * m / sqrt(1 + v)))


def spike_and_slab(m, v, p, slab):
    return log(p * normal(m, v + slab**2) + (1 - p) * normal(m, v))


def censored(m, v, y, lower, scale):
    return probit(m, v, -1, lower, scale) if y <= lower else log(normal(y - m, v + scale**2))


def ordinal(m, v, y, highest):
    return interval(m, v + 1, y - 0.5, inf if y == highest else y + 0.5)


def cases():
    """The factor's name or text, its log Z, the cavity and the parameters."""
    # Both sides of each seam between the forms of a truncated normal.
    for a in (-37, -6, -1.4, -0.1, 0.99, 1.01, 1.49, 1.51, 3.99, 4.01, 7.99, 8.01, 11.99, 12.01, 300, 1e6):
        for width in (1e-7, 0.24, 0.26, 2.99, 3.01, 5.1, float("inf")):
            yield "interval", interval, 0, 1, dict(lower=a, upper=a + width)
    for v in (1e-40, 1e40):
        yield "interval", interval, 0, v, dict(lower=-3 * v**0.5, upper=-2 * v**0.5)
        yield "probit", probit, 20 * v**0.5, v, dict(y=-1, threshold=0, scale=0)
    yield "probit", probit, 1e9 - 40, 3, dict(y=2, threshold=1e9, scale=0.01)
    yield "uniform", uniform, 1e8, 1e-2, dict(y=1e8 + 1, a=1e-5)
    yield "uniform", uniform, 3, 1e6, dict(y=-2, a=0.5)

    peaks = "param y\nparam s > 0\n"
    closed_laplace = (
        "param y\nparam b > 0\nlet d = m - y\nlet s = sqrt(v)\n"
        "normalizer = exp(v/(2*b^2))/(2*b) * (exp(-d/b)*Phi(d/s - s/b) + exp(d/b)*(1 - Phi(d/s + s/b)))"
    )
    for m, v in ((0.3, 1), (-900, 0.5), (40, 1e6), (2, 1e-6)):
        for form in ("laplace", closed_laplace):
            yield form, laplace, m, v, dict(y=1, b=0.01)
        for form in ("density = phi((x - y)/s)/s + 2*phi(x + y)",
                     "normalizer = phi((m - y)/sqrt(v + s^2))/sqrt(v + s^2) + 2*phi((m + y)/sqrt(v + 1))/sqrt(v + 1)"):
            yield peaks + form, two_peaks, m, v, dict(y=25, s=1e-5)
        step = "param y\nparam threshold\nparam scale\ndensity = (1 + erf(y*(x - threshold)/(scale*sqrt(2))))/2"
        yield step, probit, m, v, dict(y=1, threshold=3, scale=0.5)
        yield "param k > 0\ndensity = x^(k - 1)*exp(-x)\nsupport = 0 .. inf", gamma_shape, m, v, dict(k=0.25)
        yield "noisy-label", noisy_label, m, v, dict(y=1, e=0)
        yield "noisy-label", noisy_label, m, v, dict(y=1, e=1e-9)
        yield "spike-and-slab", spike_and_slab, m, v, dict(p=1e-9, slab=10)
        for y in (0, 2):
            yield "censored", censored, m, v, dict(y=y, lower=0, scale=0.1)
            yield "ordinal", ordinal, m, v, dict(y=y, highest=2)


with open("tilts.jsonl", "w") as output:
    for factor, log_z, m, v, parameters in cases():
        exact = {name: mpf(value) for name, value in parameters.items()}
        derivatives = list(diffs(lambda t: log_z(m + t * sqrt(v), mpf(v), **exact), 0, 8))
        cumulants = [d * sqrt(v) ** k + {1: m, 2: v}.get(k, 0) for k, d in enumerate(derivatives)]
        row = dict(factor="factor F\n" + factor if "=" in factor else factor, mean=m, variance=v, parameters=parameters,
                   logZ=float(cumulants[0]), cumulants=[float(c) for c in cumulants[1:]])
        print(json.dumps(row).replace("Infinity", '"inf"'), file=output)
