"""What column headings mean, in the main languages of financial data.

Every pattern is matched against `fold(heading)`: lower case, no accents, words parted by single spaces.
"""

import re
import unicodedata


def fold(text: object) -> str:
    """'Adj_Close', 'adjClose' and '<ADJ. CLOSE>' all become 'adj close'; 'Último' becomes 'ultimo'."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(text)).replace("%", " pct ")
    return " ".join(re.findall(r"[^\W_]+", unaccented(text)))


def unaccented(text: str) -> str:
    """Lower case without diacritics. Hangul syllables, which decompose too, are put together again."""
    letters = (c for c in unicodedata.normalize("NFKD", text.casefold()) if unicodedata.category(c) != "Mn")
    return unicodedata.normalize("NFC", "".join(letters)).translate(str.maketrans("ıłđø", "ildo"))


def _words(spaced: str, unspaced: str = "") -> re.Pattern[str]:
    """Match any of `spaced` as whole words, or any of `unspaced` (Chinese, Japanese, Korean) anywhere."""
    whole = unaccented("|".join(spaced.split())).replace("_", " ?")
    return re.compile("|".join([rf"\b(?:{whole})\b", *unaccented(unspaced).split()]))


ADJUSTED = _words(
    r"adj\w* ajus\w* bereinigt\w* angepasst\w* aggiustat\w* rettificat\w* скорр\w* düzeltilmiş",
    "调整 調整 复权 復權 还原 還原 수정",
)
CLOSE = _words(
    r"""(?:adj|adjusted)?close(?:price|adj)? closing clos cls clsprc prcc[dmqf] settle\w* schluss\w* zuletzt
    letzte[rs]? clôture dernier fermeture cierre últim[oa] fechamento fecho chiusura slot\w* laatste
    zamknięci[ea] ostatnio закрыти[ея] закр kapanış şimdi son stäng\w* slutkurs senaste sluttkurs siste
    lukkekurs päätös\w* viimeisin terakhir penutupan đóng_cửa lần_cuối záró\w* závěr\w* κλείσιμο τελευταία
    schließen cerrar fechar închidere закриття last latest ltp nav valeur_liquidative net_asset_value
    اخر_سعر الإغلاق إغلاق سعر_الإقفال סגירה ล่าสุด ราคาปิด""",
    "收盘 收盤 收市 終値 终值 最新价 净值 淨值 基準価額 종가 현재가",
)
PRICE = _words(
    r"""prices? prc px prix cours preis \w*kurs precio preço cotação cotización prezzo koers prijs cena цена
    курс fiyat pris hinta harga giá trdprc שער""",
    "价格 價格 価格 株価 가격 주가",
)
RETURN = _words(
    r"""retx? (?:log|dly|mth|vw|ew|sp)_re?t\w* \w*returns? rendite\w* rendement\w* rendimento retorno\w*
    rentabili\w* доходность getiri mkt_rf smb hml""",
    "收益率 收益 報酬 リターン 수익률",
)
PROFIT = _words(r"p\sl p_n_l p_and_l profit_(?:and_)?loss")
RISK = _words(r"c?va\sr value_at_risk expected_shortfall")
VALUE = _words(
    r"""values? obs_value val valeur valor valore wert waarde wartość значение değer level mid rate""",
    "数值 指数 指數 지수",
)
# What is left of a day's trading once its close is taken away.
SIDE_PRICE = _words(
    r"""(?:adj)?open\w* (?:adj)?high\w* (?:adj)?low(?:est)? prev\w* pre_close prior bid\w* ask\w* vwap
    wap\w* eröffn\w* erster \w*hoch \w*tief vortag\w* ouv\w* haut bas veille précédent\w* apertura abertura
    máx\w* mín\w* massimo anterior precedente hoog\w* laag\w* vorige otwarcie najwyższy najniższy откр\w*
    макс\w* мин\w* пред\w* açılış yüksek düşük önceki öppn\w* högst\w* lägst\w* pembukaan tertinggi
    terendah yesterday\w* lag\d* lagged""",
    "开盘 開盤 开市 開市 最高 最低 前收 昨收 始値 高値 安値 前日 시가 고가 저가 전일",
)
CHANGE = _words(
    r"change\w* chg pct var varia\w* \w*änderung zmiana изм\w* fark perubahan",
    "涨跌 漲跌 変化 騰落 前日比 대비 등락 변동",
)
VOLUME = _words(
    r"""vol volum\w* (?:adj|tick)_vol\w* turnover trades numtrades qty quantit\w* shares shrout count umsatz
    stück\w* wolumen объ[её]м hacim open_int\w* oi market_cap\w* dividends? splits? amount factor cfac\w*""",
    "成交 交易量 市值 换手 出来高 売買 거래 시가총액 因子",
)
IDENTIFIER = _words(
    r"""id ids permno permco gvkey iid cusip isin sedol ric code codigo ticker symbol symbole secid tic wkn
    stkcd secucode siccd shrcd exchcd kod[eu]? код unnamed rownames row obs_status flags? decimals
    identifier unit_mult""",
    "代码 代碼 コード 코드",
)
TOTAL = _words(
    "(?:grand_)?totals? sum summe gesamt average mean median std\\w* min max count итого", "合计 合計 합계"
)
INTEREST_RATE = _words(
    r"""yields? yld ytm interest spreads? t_bill?\w* real_int(?:erest)?
    \w*zins\w* umlaufs?rendite\w* ставк[аи]
    ставок unemp\w* unrate inflation (?:styrings|beleids)?rente(?:voet)?
    (?:styr|repo)?ränt(?:a|an|or) \w*korko korot juros faiz\w*
    dobân[dz]\w* oprocentowanie rentowność stop[ay]_(?:procentow|referencyjn)\w* \w*kamat\w* úrok\w* sazba
    suku_bunga lãi_suất επιτόκι\w* ריבית الفائدة tipos?_de_interés interés intérêts? interesse
    arbeitslosenquote chômage desempleo desemprego disoccupazione
    (?:taux|tasas?|taxas?|tass[oi])(?!_(?:d[ei]_)?(?:change|cambio))
    (?:policy|bank|cash|funds|call|mortgage|repo|overnight|deposit|lending|loan|discount|prime|base)_rates?
    (?:swap|bill|interbank|money_market|treasury|bond|short|long|term|free|key|refinancing|facility)_rates?
    (?:savings?|paper|cd|zero|par|coupon|borrowing|funding|jobless)_rates? fed(?:eral)?_funds
    constant_maturity per_annum call_money dpcredit threefy\d+ [a-z]{2}\d+[ym]t_rr
    \w+ibor(?:\d\w*)? (?:robor|robid|wibid|sofr|sonia|eonia|estr|saron|corra|tonar?|aonia|ruonia)(?:\d\w*)?
    (?:czeonia|swestr|bubor|jibar|bbsw|bkbm|cdor|selic|cetes|tiie|mosprime|effr|obfr|ois)(?:\d\w*)?
    cdi dgs\w+ gs\d+m? tb\d+ms dtb\d+\w*
    dff dfedtar\w* dfii\d+ dprime mprime iorb ioer d?aaa d?baa dswp\d+
    t\d+y(?:\d+[ym]|ie|ifr|ff) mortgage\d+us
    d?cp[nf]\d+m tedrate baml\w+ey ir(?:lt|3t|st)[a-z]{2}\d\d\w+ \w{8,}[amq]156[ns]
    intdsr\w+ iud[a-z]{4,5} sven(?:y|py|f)\d+ rif[ls][gp]f\w+ usgg\d+\w*
    ^\d+_(?:mo|yr)$ ^close_(?:tnx|irx|fvx|tyx)$""",
    "利率 金利 利回 금리 殖利 孳息 到期收益率 债收益率 債收益率 失业率 失業率 실업률 ดอกเบี้ย",
)
# Beside a maturity or a bond, the word for a return means a yield in many languages.
BOND = _words(
    r"""bonds? treasur\w+ gilts? bunds? jgbs? btps? oat govt \w*anleihe\w* \w*obliga\w+ bonos? облигац\w+ офз
    tahvil\w* bundeswertpapier\w*""",
    "国债 國債 国債 公債 국고채 회사채",
)
MATURITY = re.compile(
    r"(?<![\d])\d\d? ?(?:y|yrs?|years?|m|mo|mths?|months?|j|jahre?|ans?|anos?|anni|mois|monate?"
    r"|mes[ei]s?|лет)(?![^\W\d])|\d+(?:年|个月|ヶ月|년|개월)"
)
PERCENT = _words(
    r"""pct perc percent\w* per_cent prozent\w* pourcent\w* porcent\w* proc procent\w* процент\w* bps?
    basis_points ^pc pcpa p\sa v\sh"""
)
# Names of a rate if the values are a small level. 'Rendite' and its like mean both a return and a yield.
RATE_HINT = _words(
    r"""overnight interbank risk_free rf rendite\w* rendement\w* rendim\w+ доходность getiri
    (?!\w*(?:ex|fx|exchange|corpo|sepa|mode|accu|gene|ope|emi)rate)\w{2,}rate
    (?!(?:spot|forward|mid\w*|buy\w*|sell\w*|cross|ref|reference|average|official|daily)\b)\w+\srates?""",
    "收益率 수익률",
)
RATIO = _words(
    r"ratios? cape vix p_e (?:price|book|dividend|earnings)_(?:to_)?(?:price|book|market|earnings)"
)
# What is bought and sold, though its name may speak of yields.
TRADED = _words(r"etfs? fund futures? index indices shares? stocks? total_return")
_CURRENCIES = (
    "(?:usd|eur|gbp|jpy|chf|cad|aud|nzd|cny|hkd|sgd|inr|krw|brl|mxn|rub|try|zar|sek|nok|dkk|pln|czk|huf|ron)"
)
_PAIRED = f"(?:{_CURRENCIES}|cop|clp|ars|pen|uyu|crc|idr|myr|thb|php|vnd|twd|pkr|ngn|egp|kes|ils|aed|uah|isk)"
CURRENCY = _words(rf"{_CURRENCIES} dollars? euros? pounds? yen francs? pesos? yuan rupees?")
EXCHANGE_RATE = _words(
    rf"{_PAIRED}_(?:per_|por_)?{_PAIRED} exchange_rates? fx forex "
    r"câmbio de_change d?ex(?:us\w\w|\w\wus)",
    "汇率 匯率 為替 환율",
)
COUNT = _words(
    r"""counts? number num n cases deaths births visit\w* sales revenues? demand sold orders calls
    claims events passengers arrivals sunspots? anzahl nombre número cantidad casos количество число
    rain\w* precip\w*""",
    "数量 人数 件数 건수",
)
DATE = _words(
    r"""\w*dates? \w*date(?:time|stamp)\w* \w*time(?:stamp)? time_period periode?o? dt caldt \w*datum data
    fecha дата tarih tanggal ngày päivä\w* dato day tag jour dia month monat mois mes quarter quartal
    trimestre week year jahr année año ano anno unix epoch yyyy\w* ym ts snapped_at ^t$
    zeit\w* תאריך التاريخ วันที่""",
    "日期 时间 時間 日付 年月 日時 날짜 일자 시점",
)
# A heading that says "date" and nothing more, unlike "Start Date" or "Last Updated".
DATE_ALONE = _words(
    r"""(?:observation_|obs_|trad(?:e|ing)_|data|mth|dly|names_|ref_|reference_|as_of_|price_)?(?:dates?|caldt)
    (?:date_|open_|gmt_|local_|unix_)?time(?:stamp)?(?:_utc|_open)? time_period periode?o? zeit(?:raum)?
    datum data fecha дата tarih tanggal ngày päivä dato day tag jour dia month monat mois mes quarter quartal
    trimestre year jahr année año ano anno yyyy\w* dt""",
    "(?:交易)?日期 时间 時間 日付け? 年月日? 日時 날짜 일자 시점 基準日",
)
DATE_PARTS = {
    "year": _words(
        "years? yr yyyy yy y fyear jahr année an año ano anno jaar rok год yıl", "年 年份 年度 년 연도"
    ),
    "quarter": _words("quarter qtr qrt q fqtr quartal trimestre trim kwartaal квартал", "季度 四半期 분기"),
    "month": _words("months? mon mth mo mm m monat mois mes mese maand miesiąc месяц ay", "月 月份 월"),
    "week": _words("week wk woche kw semaine semana", "周 週"),
    "period": _words("periode?o?"),
    "day": _words("day date dd dy d tag jour dia giorno dag dzień день gün", "日 일"),
    "yearday": _words("doy yday day_of_(?:the_)?year year_day jday julian(?:_day)? day_(?:no|num|number)"),
    "hour": _words("hours? hr hh stunde heures? horas? ora uur godzina час", "时 時 小时 시"),
    "minute": _words("minut(?:es?|en|os?|[ai]) minuut mi минут[аы]", "分 分钟 분"),
    "second": _words("seconds? secs? ss sekund[ae]n? secondes? segundos? second[io] секунд[аы]", "秒 초"),
    "millisecond": _words("milliseconds? millis msec ms"),
}
CLOCK = _words(
    "time uhrzeit zeit heure hora ora tijd godzina czas aika tid время saat hhmm(?:ss)?",
    "时间 時間 時刻 시간",
)
# Headings of a column that tells stacked series apart, best first.
SERIES_NAME = _words(
    r"ticker\w* symbol\w* tic ric secid \w*name country geo ref_area location variable", "名称 銘柄"
)
SERIES_KEY = _words("firm company stock asset fund series entity panel group maturity tenor")
