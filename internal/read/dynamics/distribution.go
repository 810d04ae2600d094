package dynamics

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Distribution is a family of distributions over the whole numbers from 0.
type Distribution interface {
	// probs returns the probabilities of 0, 1, …, or what is wrong with the parameters.
	probs(params []float64) ([]float64, error)
	// most bounds the outcomes for any parameters within the enclosures.
	most(params []series.Enclosure) float64
}

// The distributions.
type (
	// Binomial has the parameters n and p.
	Binomial struct{}
	// Poisson has the mean as its parameter.
	Poisson struct{}
	// Geometric counts the failures before a success of probability p.
	Geometric struct{}
)

const (
	// neglected is the probability that an unbounded distribution's last outcome takes over from all later ones.
	neglected = 1e-15
	// faintest keeps a possible outcome from underflowing to an impossible one.
	faintest = 1e-250
)

func checkProbability(p float64) (float64, error) {
	if p < 0 && !series.Near(p, 0) || p > 1 && !series.Near(p, 1) {
		return 0, fmt.Errorf("the probability %.12g is not between 0 and 1", p)
	}
	return min(max(p, 0), 1), nil
}

func checkOutcomes(count float64) error {
	if count > mostOptions {
		return fmt.Errorf("it has more than %d outcomes", mostOptions)
	}
	return nil
}

func (Binomial) probs(params []float64) ([]float64, error) {
	n := series.Whole.Apply(params[0])
	p, err := checkProbability(params[1])
	switch {
	case !(n >= 0):
		return nil, fmt.Errorf("%.12g is no number of trials", params[0])
	case err != nil:
		return nil, err
	case checkOutcomes(n) != nil:
		return nil, checkOutcomes(n)
	case p == 0:
		return []float64{1}, nil
	case p == 1:
		return append(make([]float64, int(n)), 1), nil
	case n == 1:
		return []float64{1 - p, p}, nil
	}
	return fromMode(int(n), int(min(n, (n+1)*p)), func(k float64) float64 { return (n - k) / (k + 1) * p / (1 - p) }), nil
}

func (Binomial) most(params []series.Enclosure) float64 { return math.Round(params[0].High) }

// fromMode builds the probabilities of 0 to last from the ratio of each to the one before, working
// outwards from the largest, so that nothing overflows.
func fromMode(last, mode int, ratio func(k float64) float64) []float64 {
	probs, sum := make([]float64, last+1), 1.0
	probs[mode] = 1
	for k := mode; k < last; k++ {
		probs[k+1] = max(probs[k]*ratio(float64(k)), faintest)
		sum += probs[k+1]
	}
	for k := mode; k > 0; k-- {
		probs[k-1] = max(probs[k]/ratio(float64(k-1)), faintest)
		sum += probs[k-1]
	}
	for k := range probs {
		probs[k] /= sum
	}
	return probs
}

func (d Poisson) probs(params []float64) ([]float64, error) {
	mean := params[0]
	beyond := d.most([]series.Enclosure{series.Exactly(mean)})
	switch {
	case mean < 0 && !series.Near(mean, 0):
		return nil, fmt.Errorf("the mean %.12g is below 0", mean)
	case mean <= 0:
		return []float64{1}, nil
	case checkOutcomes(beyond) != nil:
		return nil, checkOutcomes(beyond)
	}
	probs := fromMode(int(beyond), int(mean), func(k float64) float64 { return mean / (k + 1) })
	for last := len(probs) - 1; probs[last] < neglected; last-- {
		probs[last-1] += probs[last]
		probs = probs[:last]
	}
	return probs, nil
}

// most lies so far out that Bernstein's inequality leaves under 1e-21 beyond it.
func (Poisson) most(params []series.Enclosure) float64 {
	mean := max(params[0].High, 0)
	return math.Ceil(mean + 10*math.Sqrt(mean) + 35)
}

func (d Geometric) probs(params []float64) ([]float64, error) {
	p, err := checkProbability(params[0])
	if err != nil {
		return nil, err
	}
	last := d.most([]series.Enclosure{series.Exactly(p)})
	if err := checkOutcomes(last); err != nil {
		return nil, err
	}
	probs := make([]float64, int(last)+1)
	for k := range probs {
		probs[k] = math.Pow(1-p, float64(k))
		if k < len(probs)-1 {
			probs[k] *= p
		}
	}
	return probs, nil
}

func (Geometric) most(params []series.Enclosure) float64 {
	if p := params[0].Low; p > 0 {
		return math.Floor(math.Log(neglected) / math.Log1p(-min(p, 1)))
	}
	return math.Inf(1)
}
