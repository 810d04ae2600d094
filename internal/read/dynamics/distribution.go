package dynamics

import (
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A Distribution is a family of distributions over the whole numbers from 0.
type Distribution interface {
	// probs returns the probabilities of 0, 1, … up to a cut of some depth, or what is wrong with the parameters.
	probs(params []float64, depth float64) ([]float64, error)
	// most bounds those outcomes for any parameters within the enclosures.
	most(params []series.Enclosure, depth float64) float64
	// majorant bounds the outcomes at that depth and all greater ones, given a bound on the first parameter too.
	majorant(params []series.Enclosure, first majorant, depth float64) majorant
}

// An endless distribution has no last outcome.
type endless interface {
	// earliestCut is the least last outcome that probs gives for parameters within the enclosures.
	earliestCut(params []series.Enclosure, depth float64) float64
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

// faintest keeps a possible outcome from underflowing to an impossible one.
const faintest = 1e-290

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

func (Binomial) probs(params []float64, _ float64) ([]float64, error) {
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

func (Binomial) most(params []series.Enclosure, _ float64) float64 { return math.Round(params[0].High) }

func (Binomial) majorant(_ []series.Enclosure, trials majorant, _ float64) majorant { return trials }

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

func (d Poisson) probs(params []float64, depth float64) ([]float64, error) {
	mean := params[0]
	beyond := d.most([]series.Enclosure{series.Exactly(mean)}, depth)
	switch {
	case mean < 0 && !series.Near(mean, 0):
		return nil, fmt.Errorf("the mean %.12g is below 0", mean)
	case mean <= 0:
		return []float64{1}, nil
	case checkOutcomes(beyond) != nil:
		return nil, checkOutcomes(beyond)
	}
	probs := fromMode(int(beyond), int(mean), func(k float64) float64 { return mean / (k + 1) })
	for last, left := len(probs)-1, math.Exp(-depth); probs[last] < left; last-- {
		probs[last-1] += probs[last]
		probs = probs[:last]
	}
	return probs, nil
}

// most lies so far out that what it drops is a millionth of what the cut leaves.
func (d Poisson) most(params []series.Enclosure, depth float64) float64 {
	return math.Ceil(d.majorant(params, fixed(max(params[0].High, 0)), depth+6*math.Ln10).size)
}

// majorant is Chernoff's bound: for any s > 0, the chance of more than (mean·(e^s - 1) + L) / s is at
// most exp(-L). It is best where e^s is that number over the mean.
func (Poisson) majorant(_ []series.Enclosure, mean majorant, depth float64) majorant {
	if mean.size == 0 || !mean.exists() {
		return mean
	}
	s := math.Log1p(math.Sqrt(2*depth) / math.Sqrt(mean.size))
	for range 4 {
		s = math.Log(mean.size*math.Expm1(s)+depth) - math.Log(s) - math.Log(mean.size)
		s = min(max(s, 1e-6), 100)
	}
	return mean.times(fixed(math.Expm1(s) / s)).plus(ofDepth(depth).times(fixed(1 / s)))
}

func (d Poisson) earliestCut(params []series.Enclosure, depth float64) float64 {
	probs, _ := d.probs([]float64{max(params[0].Low, 0)}, depth) // without any, no outcome is known to be listed
	return float64(max(len(probs)-1, 0))
}

func (d Geometric) probs(params []float64, depth float64) ([]float64, error) {
	p, err := checkProbability(params[0])
	if err != nil {
		return nil, err
	}
	last := d.most([]series.Enclosure{series.Exactly(p)}, depth)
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

func (d Geometric) most(params []series.Enclosure, depth float64) float64 {
	return math.Floor(d.majorant(params, majorant{}, depth).size)
}

// majorant rests on the chance of more than k failures, which is below (1-p)^k.
func (Geometric) majorant(params []series.Enclosure, _ majorant, depth float64) majorant {
	return ofDepth(depth).times(fixed(1 / math.Abs(math.Log1p(-min(max(params[0].Low, 0), 1)))))
}

func (d Geometric) earliestCut(params []series.Enclosure, depth float64) float64 {
	return min(d.most([]series.Enclosure{series.Exactly(params[0].High)}, depth), mostOptions)
}

// Probabilities lists those of 0, 1, … or says what is wrong with the parameters. An endless distribution is cut where under 1e-15 is left.
func Probabilities(d Distribution, params []float64) (probs []float64, isCut bool, err error) {
	probs, err = d.probs(params, firstDepth)
	_, isEndless := d.(endless)
	return probs, isEndless && len(probs) > 1, err
}
