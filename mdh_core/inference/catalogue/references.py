"""The works that the tests come from, as text and as BibTeX."""

from dataclasses import dataclass

_ACCENTS = str.maketrans({"í": r"{\'\i}", "é": r"{\'e}", "&": r"\&"})
_VENUE_FIELD = {
    "article": "journal",
    "inproceedings": "booktitle",
    "book": "publisher",
    "misc": "howpublished",
}


@dataclass(frozen=True)
class Reference:
    key: str
    authors: str  # "Surname, Initials", joined by " and "
    year: int
    title: str
    venue: str = ""
    volume: str = ""
    pages: str = ""
    kind: str = "article"

    @property
    def short(self) -> str:
        names = _listed([author.partition(",")[0] for author in self.authors.split(" and ")])
        return f"{names} ({self.year})"

    @property
    def text(self) -> str:
        names = _listed(self.authors.split(" and "))
        where = ", ".join(filter(None, [f"{self.venue} {self.volume}".strip(), self.pages.replace("-", "–")]))
        return f"{names} ({self.year}). {self.title}. {where}."

    @property
    def bibtex(self) -> str:
        fields = {
            "author": self.authors,
            "title": f"{{{self.title}}}",  # the inner braces keep names in capitals
            _VENUE_FIELD[self.kind]: self.venue,
            "year": str(self.year),
            "volume": self.volume,
            "pages": self.pages.replace("-", "--"),
        }
        lines = [f"  {name} = {{{value.translate(_ACCENTS)}}}," for name, value in fields.items() if value]
        return "\n".join([f"@{self.kind}{{{self.key},", *lines, "}"])


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


_JASA = "Journal of the American Statistical Association"
_JOE = "Journal of Econometrics"

# fmt: off
_WORKS = (
    Reference("bartels1982", "Bartels, R.", 1982,
              "The rank version of von Neumann's ratio test for randomness", _JASA, "77", "40-46"),
    Reference("basel1996", "Basel Committee on Banking Supervision", 1996,
              "Supervisory framework for the use of backtesting in conjunction with the internal models "
              "approach to market risk capital requirements", "Bank for International Settlements",
              kind="misc"),
    Reference("box1970", "Box, G. E. P. and Pierce, D. A.", 1970,
              "Distribution of the residual autocorrelations in autoregressive-integrated moving average "
              "time series models", _JASA, "65", "1509-1526"),
    Reference("brock1996", "Brock, W. A. and Dechert, W. D. and Scheinkman, J. A. and LeBaron, B.", 1996,
              "A test for independence based on the correlation dimension",
              "Econometric Reviews", "15", "197-235"),
    Reference("chen2006", "Chen, W. W. and Deo, R. S.", 2006,
              "The variance ratio statistic at large horizons", "Econometric Theory", "22", "206-234"),
    Reference("choi1999", "Choi, I.", 1999, "Testing the random walk hypothesis for real exchange rates",
              "Journal of Applied Econometrics", "14", "293-308"),
    Reference("chow1993", "Chow, K. V. and Denning, K. C.", 1993, "A simple multiple variance ratio test",
              _JOE, "58", "385-401"),
    Reference("christoffersen1998", "Christoffersen, P. F.", 1998, "Evaluating interval forecasts",
              "International Economic Review", "39", "841-862"),
    Reference("clark2007", "Clark, T. E. and West, K. D.", 2007,
              "Approximately normal tests for equal predictive accuracy in nested models",
              "Journal of Econometrics", "138", "291-311"),
    Reference("dalla2022", "Dalla, V. and Giraitis, L. and Phillips, P. C. B.", 2022,
              "Robust tests for white noise and cross-correlation", "Econometric Theory", "38", "913-941"),
    Reference("diebold1995", "Diebold, F. X. and Mariano, R. S.", 1995, "Comparing predictive accuracy",
              "Journal of Business & Economic Statistics", "13", "253-263"),
    Reference("dominguez2003", "Domínguez, M. A. and Lobato, I. N.", 2003,
              "Testing the martingale difference hypothesis", "Econometric Reviews", "22", "351-377"),
    Reference("engle2004", "Engle, R. F. and Manganelli, S.", 2004,
              "CAViaR: conditional autoregressive value at risk by regression quantiles",
              "Journal of Business & Economic Statistics", "22", "367-381"),
    Reference("escanciano2006", "Escanciano, J. C.", 2006,
              "Goodness-of-fit tests for linear and nonlinear time series models", _JASA, "101", "531-541"),
    Reference("escanciano2009", "Escanciano, J. C. and Lobato, I. N.", 2009,
              "An automatic portmanteau test for serial correlation", _JOE, "151", "140-149"),
    Reference("escancianovelasco2006", "Escanciano, J. C. and Velasco, C.", 2006,
              "Generalized spectral tests for the martingale difference hypothesis", _JOE, "134", "151-185"),
    Reference("fama1970", "Fama, E. F.", 1970,
              "Efficient capital markets: a review of theory and empirical work",
              "Journal of Finance", "25", "383-417"),
    Reference("fokianos2017", "Fokianos, K. and Pitsillou, M.", 2017,
              "Consistent testing for pairwise dependence in time series", "Technometrics", "59", "262-270"),
    Reference("fokianos2018", "Fokianos, K. and Pitsillou, M.", 2018,
              "Testing independence for multivariate time series via the auto-distance correlation matrix",
              "Biometrika", "105", "337-352"),
    Reference("granger1969", "Granger, C. W. J.", 1969,
              "Investigating causal relations by econometric models and cross-spectral methods",
              "Econometrica", "37", "424-438"),
    Reference("hamilton2001", "Hamilton, J. D.", 2001,
              "A parametric approach to flexible nonlinear inference", "Econometrica", "69", "537-573"),
    Reference("harvey1997", "Harvey, D. and Leybourne, S. and Newbold, P.", 1997,
              "Testing the equality of prediction mean squared errors",
              "International Journal of Forecasting", "13", "281-291"),
    Reference("hobijn2004", "Hobijn, B. and Franses, P. H. and Ooms, M.", 2004,
              "Generalizations of the KPSS-test for stationarity", "Statistica Neerlandica", "58", "483-502"),
    Reference("holm1979", "Holm, S.", 1979, "A simple sequentially rejective multiple test procedure",
              "Scandinavian Journal of Statistics", "6", "65-70"),
    Reference("hong2005", "Hong, Y. and Lee, Y.-J.", 2005,
              "Generalized spectral tests for conditional mean models in time series with conditional "
              "heteroscedasticity of unknown form", "Review of Economic Studies", "72", "499-541"),
    Reference("hosking1980", "Hosking, J. R. M.", 1980, "The multivariate portmanteau statistic",
              _JASA, "75", "602-608"),
    Reference("kim2009", "Kim, J. H.", 2009,
              "Automatic variance ratio test under conditional heteroskedasticity",
              "Finance Research Letters", "6", "179-185"),
    Reference("kostakis2015", "Kostakis, A. and Magdalinos, T. and Stamatogiannis, M. P.", 2015,
              "Robust econometric inference for stock return predictability",
              "Review of Financial Studies", "28", "1506-1553"),
    Reference("koul2021", "Koul, H. L. and Perera, I.", 2021,
              "A minimum distance lack-of-fit test in a Markovian multiplicative error model",
              "Journal of Statistical Theory and Practice", "15", "34"),
    Reference("kupiec1995", "Kupiec, P. H.", 1995,
              "Techniques for verifying the accuracy of risk measurement models",
              "Journal of Derivatives", "3", "73-84"),
    Reference("lee2018", "Lee, C. E. and Shao, X.", 2018,
              "Martingale difference divergence matrix and its application to dimension reduction for "
              "stationary multivariate time series", _JASA, "113", "216-229"),
    Reference("leucht2013", "Leucht, A. and Neumann, M. H.", 2013,
              "Dependent wild bootstrap for degenerate U- and V-statistics",
              "Journal of Multivariate Analysis", "117", "257-280"),
    Reference("li1981", "Li, W. K. and McLeod, A. I.", 1981,
              "Distribution of the residual autocorrelations in multivariate ARMA time series models",
              "Journal of the Royal Statistical Society: Series B", "43", "231-239"),
    Reference("ljung1978", "Ljung, G. M. and Box, G. E. P.", 1978,
              "On a measure of lack of fit in time series models", "Biometrika", "65", "297-303"),
    Reference("lo1988", "Lo, A. W. and MacKinlay, A. C.", 1988,
              "Stock market prices do not follow random walks: evidence from a simple specification test",
              "Review of Financial Studies", "1", "41-66"),
    Reference("mammen1993", "Mammen, E.", 1993,
              "Bootstrap and wild bootstrap for high dimensional linear models",
              "Annals of Statistics", "21", "255-285"),
    Reference("mincer1969", "Mincer, J. A. and Zarnowitz, V.", 1969, "The evaluation of economic forecasts",
              "Economic Forecasts and Expectations", pages="3-46", kind="inproceedings"),
    Reference("newey1987", "Newey, W. K. and West, K. D.", 1987,
              "A simple, positive semi-definite, heteroskedasticity and autocorrelation consistent "
              "covariance matrix", "Econometrica", "55", "703-708"),
    Reference("richardson1991", "Richardson, M. and Smith, T.", 1991,
              "Tests of financial models in the presence of overlapping observations",
              "Review of Financial Studies", "4", "227-254"),
    Reference("rolla2023", "Rolla, L. M.", 2023,
              "Testing the martingale difference hypothesis using martingale difference divergence function",
              "arXiv:2306.13963", kind="misc"),
    Reference("shao2014", "Shao, X. and Zhang, J.", 2014,
              "Martingale difference correlation and its use in high-dimensional variable screening",
              _JASA, "109", "1302-1318"),
    Reference("szekely2007", "Székely, G. J. and Rizzo, M. L. and Bakirov, N. K.", 2007,
              "Measuring and testing dependence by correlation of distances",
              "Annals of Statistics", "35", "2769-2794"),
    Reference("tao2026", "Tao, Y. and Jiang, F. and Shao, X.", 2026,
              "Generalized spectral testing with sample splitting", "arXiv:2605.29315", kind="misc"),
    Reference("tsay1986", "Tsay, R. S.", 1986, "Nonlinearity tests for time series",
              "Biometrika", "73", "461-466"),
    Reference("wald1940", "Wald, A. and Wolfowitz, J.", 1940,
              "On a test whether two samples are from the same population",
              "Annals of Mathematical Statistics", "11", "147-162"),
    Reference("wang2022", "Wang, G. and Zhu, K. and Shao, X.", 2022,
              "Testing for the martingale difference hypothesis in multivariate time series models",
              "Journal of Business & Economic Statistics", "40", "980-994"),
    Reference("westfall1993", "Westfall, P. H. and Young, S. S.", 1993,
              "Resampling-based multiple testing: examples and methods for p-value adjustment",
              "John Wiley & Sons", kind="book"),
    Reference("white1989", "White, H.", 1989,
              "An additional hidden unit test for neglected nonlinearity in multilayer feedforward networks",
              "Proceedings of the International Joint Conference on Neural Networks", pages="451-455",
              kind="inproceedings"),
    Reference("wright2000", "Wright, J. H.", 2000, "Alternative variance-ratio tests using ranks and signs",
              "Journal of Business & Economic Statistics", "18", "1-9"),
)
# fmt: on

REFERENCES = {work.key: work for work in _WORKS}


def cite(*keys: str) -> tuple[Reference, ...]:
    return tuple(REFERENCES[key] for key in keys)
