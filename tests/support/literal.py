"""The formulas as written, with dense matrices and plain loops. Slow, and independent of mdh_core."""

import numpy as np

KERNELS = {
    "bartlett": lambda x: max(1 - x, 0),
    "parzen": lambda x: 1 - 6 * x**2 + 6 * x**3 if x <= 0.5 else 2 * max(1 - x, 0) ** 3,
    "daniell": lambda x: np.sin(np.pi * x) / (np.pi * x),
    "quadratic_spectral": lambda x: 3 * (np.sin(u := 1.2 * np.pi * x) / u - np.cos(u)) / u**2,
    "truncated": lambda x: float(x <= 1),
}


def kernel_weights(kernel, bandwidth, last):
    return {j: KERNELS[kernel](j / bandwidth) for j in range(1, min(last, int(10 * bandwidth)) + 1)}


def distances(z):
    z = z.reshape(len(z), -1)
    return np.linalg.norm(z[:, None] - z, axis=2)


def double_centred(z):
    d = distances(z)
    return d - d.mean(axis=0) - d.mean(axis=1)[:, None] + d.mean()


def dcov(x, z, w=None):
    w = np.ones(len(x)) if w is None else w
    return w @ (double_centred(x) * double_centred(z)) @ w / len(x) ** 2


def pairs(marks, z, lag):
    start = len(z) - len(marks)
    times = np.arange(max(start, lag), len(z))
    return marks[times - start], z[times - lag]


def mddm(marks, z):
    c = (marks - marks.mean(axis=0)).reshape(len(marks), -1)
    return -c.T @ distances(z) @ c / len(c) ** 2


def mddm_statistic(marks, z, lags, form, norm):
    order = "fro" if norm == "frobenius" else 2
    if form == "pairwise":
        return sum(
            len(a) / j**2 * np.linalg.norm(mddm(a, x), order) for j in lags for a, x in [pairs(marks, z, j)]
        )
    a = pairs(marks, z, max(lags))[0]
    stacked = np.hstack([pairs(marks, z, j)[1][-len(a) :] for j in lags])
    return len(a) * np.linalg.norm(mddm(a, stacked), order)


def mdd_statistic(marks, z, kernel, bandwidth):
    weights = kernel_weights(kernel, bandwidth, len(z) - 1)
    return sum(len(a) * k**2 * mddm(a, x).item() for j, k in weights.items() for a, x in [pairs(marks, z, j)])


def spectral_statistic(marks, z, power, weight, center, last):
    corners, total = pairs(marks, z, 1)[1], 0
    for j in range(1, min(last, len(z) - 1) + 1):
        a, x = pairs(marks[:, 0], z, j)
        a = a - center * a.mean()
        if weight == "characteristic":
            form = a @ np.exp(-(distances(x) ** 2) / 2) @ a
        else:
            form = np.mean(((x[None] <= corners[:, None]).all(axis=2) @ a) ** 2)
        total += form / (len(a) * (j * np.pi) ** 2)
    return total / power


def amdcf(marks, z, lag):
    a, x = pairs(marks, z, lag)
    return np.sqrt(mddm(a, x).item() / (a.var() * np.sqrt(dcov(x, x))))


def adcf(x, z, lag, w=None):
    x, z = x[lag:], z[:-lag]
    return np.sqrt(dcov(x, z, None if w is None else w[lag:]) / np.sqrt(dcov(x, x) * dcov(z, z)))


def covariance(a, b):
    return (a - a.mean(axis=0)).T @ (b - b.mean(axis=0)) / len(a)


class HongLee:
    """Integrals over v are Gauss-Legendre sums, on a product grid when there are several columns."""

    def __init__(self, marks, points, moment=None, nodes=48):
        v, w = np.polynomial.legendre.leggauss(nodes)
        v, w = 3 * v, w * np.exp(-4.5 * v**2)
        self.e, self.n = marks, len(marks)
        self.waves, self.w = np.ones((self.n, 1)), np.ones(1)
        for column in points.T:
            self.waves = (self.waves[:, :, None] * np.exp(1j * np.outer(column, v))[:, None]).reshape(
                self.n, -1
            )
            self.w = np.outer(self.w, w).ravel()
        if moment:
            self.waves, self.w = points**moment, np.ones(1)
        self.psi = self.waves - self.waves.mean(axis=0)

    def energy(self, marks, j):
        return np.abs(covariance(marks[j:], self.waves[: self.n - j])) ** 2 @ self.w

    def raw(self, marks, k):
        return sum(k[j] * (self.n - j) * self.energy(marks, j) for j in k)

    def double_integral(self, matrix):
        return self.w @ np.abs(matrix) ** 2 @ self.w

    def moments(self, k, variant):
        e, psi, n = self.e, self.psi, self.n
        if variant == "robust":
            centre = sum(k[j] * np.mean(e[j:] ** 2 * (np.abs(psi[:-j]) ** 2 @ self.w)) for j in k)
            spread = 0
            for j in k:
                for m in k:
                    t = np.arange(max(j, m), n)
                    spread += (
                        k[j] * k[m] * self.double_integral((e[t] ** 2 * psi[t - j].T) @ psi[t - m] / len(t))
                    )
            return centre, 2 * spread
        power = np.mean(e**2)
        r = [self.double_integral(covariance(self.waves[h:], self.waves[: n - h])) for h in range(max(k))]
        spread = sum(
            k[j] * k[m] * r[abs(j - m)] for j in k for m in k if j == m or variant == "homoskedastic"
        )
        return power * np.mean(np.abs(psi) ** 2 @ self.w) * sum(k.values()), 2 * power**2 * spread

    def bandwidth(self, q, curvature, square_integral, pilot):
        e, n, reach = self.e, self.n, pilot * (10 * self.n) ** 0.2
        top = bottom = 0
        for j in map(abs, range(-int(reach), int(reach) + 1)):
            b = (n - j) * (1 - j / reach) ** 2
            top += b * j ** (2 * q) * self.energy(e, j)
            r = np.diag(covariance(self.waves[j:], self.waves[: n - j].conj())).real @ self.w
            bottom += b * np.mean(e[j:] * e[: n - j]) * r
        return max(
            np.log(n), (n * 2 * q * curvature**2 * top / (square_integral * bottom)) ** (1 / (2 * q + 1))
        )


def modulus(observed, marks, kernel, bandwidth):
    n = len(marks)
    waves = np.exp(1j * np.outer(observed, np.arange(1, 121) / 40))
    frequencies = np.linspace(0, np.pi, 129)[:, None]
    total = covariance(observed, waves) + 0 * frequencies
    for j, k in kernel_weights(kernel, bandwidth, n - 2).items():
        total = total + 2 * np.sqrt(1 - j / n) * k * covariance(marks[j:], waves[:-j]) * np.cos(
            j * frequencies
        )
    return np.abs(total).max(axis=1) / (2 * np.pi)


def design(y, order, start=None):
    start = order if start is None else start
    return np.hstack([np.ones((len(y) - start, 1)), *(y[start - j : -j] for j in range(1, order + 1))])


def residuals(x, y):
    return y - x @ np.linalg.lstsq(x, y, rcond=None)[0]


def ar_marks(y, order, multipliers, standardize=True, leverage=True):
    """The observed marks, then those of each draw: rebuild the response, and fit again."""
    x, response = design(y, order), y[order:]
    e = residuals(x, response)
    hat = np.diag(x @ np.linalg.pinv(x))[:, None] * leverage
    draws = [residuals(x, response - e + e / np.sqrt(1 - hat) * w[:, None]) for w in multipliers.T]
    return [marks / (np.sqrt(np.mean(e**2, axis=0)) if standardize else 1) for marks in [e, *draws]]


def threshold_residuals(designs, response, variable):
    """Try every way to cut the rows into regimes, and keep the residuals of the best."""
    levels, best = np.unique(variable)[:-1], (np.inf, None)
    pairs_of_levels = [[low, high] for low in levels for high in levels if low < high]
    for thresholds in levels[:, None] if len(designs) == 2 else pairs_of_levels:
        regimes = [np.searchsorted(thresholds, variable) == r for r in range(len(designs))]
        if all(
            rows.sum() >= 0.1 * len(rows) and rows.sum() > x.shape[1]
            for rows, x in zip(regimes, designs, strict=True)
        ):
            e = np.empty_like(response)
            for rows, x in zip(regimes, designs, strict=True):
                e[rows] = residuals(x[rows], response[rows])
            if np.sum(e**2) < best[0]:
                best = np.sum(e**2), e
    return best[1]


def mem_distance(theta, y, z):
    shocks = y / (theta[0] + theta[1] * z + (theta[2] * np.sqrt(z) if len(theta) > 2 else 0))
    u = (z <= z[:, None]) @ (shocks - 1) / np.sqrt(len(z))
    return np.mean(u**2), shocks
