package compile

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/dynamics"
	"github.com/shadowlp/shadowlp/internal/read/syntax"
)

// A distribution is a family of them, and the number of its parameters.
type distribution struct {
	family dynamics.Distribution
	params int
}

var distributions = map[string]distribution{
	"bernoulli": {dynamics.Binomial{}, 1}, "binomial": {dynamics.Binomial{}, 2},
	"poisson": {dynamics.Poisson{}, 1}, "geometric": {dynamics.Geometric{}, 1}, "uniform": {nil, 1}, "normal": {nil, 3},
}

func (c *compiler) distributionOf(call *syntax.Call) distribution {
	d, known := distributions[call.Name]
	switch {
	case !known:
		c.fail(call, cmp.Or(syntax.Suggest(call.Name, slices.Collect(maps.Keys(distributions))),
			"there are bernoulli, binomial, poisson, geometric, normal, uniform and discrete"), "unknown distribution %q", call.Name)
	case len(call.Args) != d.params:
		c.fail(call, "write bernoulli(p), binomial(n, p), poisson(mean), geometric(p), normal(mean, sd, n) or uniform(SET)",
			"%s takes %s, not %d", call.Name, diag.Count(d.params, "argument"), len(call.Args))
	}
	return d
}

// mostSlices is far more than any accuracy needs.
const mostSlices = 10_000

// normalSlices is the mean of each of n equally likely slices of the standard normal: n·(φ(a) - φ(b)) for that from a to b.
func (s scope) normalSlices(call *syntax.Call) []float64 {
	n := series.Whole.Apply(s.constant(call.Args[2]))
	if !(n >= 1 && n <= mostSlices) {
		s.fail(call.Args[2], "give a whole number of equally likely values, such as 9", "normal takes from 1 to %d slices", mostSlices)
	}
	density := func(k int) float64 {
		return distuv.UnitNormal.Prob(distuv.UnitNormal.Quantile(math.Min(float64(k), n-float64(k)) / n))
	}
	means := make([]float64, int(n))
	for k := range means {
		means[k] = n * (density(k) - density(k+1))
	}
	return means
}
