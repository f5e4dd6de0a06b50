import decimal
import statistics


def sample(random, count=12):
    return [random.uniform(20, 400) for _ in range(count)]


def latency(random):
    times = sample(random, random.randint(8, 20))
    cuts = statistics.quantiles(times, n=10, method=random.choice(["inclusive", "exclusive"]))
    return f"{statistics.mean(times):.1f} {statistics.median(times):.1f} {statistics.stdev(times):.1f} {cuts[8]:.1f}"


def prices(random):
    paid = [decimal.Decimal(random.randint(100, 9999)) / 100 for _ in range(9)]
    return round(statistics.mean(paid), 2), statistics.pvariance(paid).sqrt(), statistics.median_high(paid) - statistics.median_low(paid)


def survey(random):
    stars = [random.randint(1, 5) for _ in range(25)]
    return "*" * statistics.mode(stars), max(statistics.multimode(stars)), round(statistics.median_grouped(stars), 1), float(statistics.variance(stars))


def trend(random):
    spend, sales = sample(random), sample(random)
    slope, intercept = statistics.linear_regression(spend, sales)
    means = statistics.fmean(sales, spend), statistics.geometric_mean(sales), statistics.harmonic_mean(sales, spend)
    return slope * 500 + intercept, abs(statistics.correlation(spend, sales)), round(statistics.covariance(spend, sales)), sorted(means)


def forecast(random):
    before, after = (statistics.NormalDist.from_samples(sample(random)) for _ in range(2))
    change = (after - before) * 1.5 + 10
    draws = change.samples(3, seed=random.randint(1, 999))
    return 1 - before.overlap(after), change.quantiles()[2], [change.cdf(x) + change.pdf(x) + change.zscore(x) for x in draws]


SCENARIOS = [latency, prices, survey, trend, forecast]
