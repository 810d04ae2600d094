package drift

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

// A survey finds where the data are smooth from one fast cycle to the next. That cycle need not be the one with
// which they repeat: over days, the seasons are a drift like any other, and so is growth without a closed form.
type survey struct {
	data     []series.Series // those that are not constant
	tables   [][]float64     // by datum, then by period from 1
	discount float64
}

func newSurvey(lp *problem.LP) *survey {
	data := slices.Concat(quantities(lp), costs(lp))
	for _, row := range lp.Constraints {
		for _, term := range row.Terms {
			data = append(data, term.Coef)
		}
	}
	s, seen := &survey{discount: lp.Discount}, map[series.Series]bool{}
	for _, datum := range data {
		if _, isConstant := datum.Constant(); !isConstant && !seen[datum] {
			s.data, seen[datum] = append(s.data, datum), true
		}
	}
	s.tables = make([][]float64, len(s.data))
	return s
}

// largestDatum leaves room for products within the range of floating point.
const largestDatum = 1e100

// read tabulates the data up to an end, and returns how many of those periods have values that can be used.
func (s *survey) read(end int) int {
	for k, datum := range s.data {
		for t := len(s.tables[k]) + 1; t <= end; t++ {
			value := datum.At(t)
			if !(math.Abs(value) <= largestDatum || math.IsInf(value, 0)) {
				end = t - 1
				break
			}
			s.tables[k] = append(s.tables[k], value)
		}
	}
	return end
}

// The roughness allowed at first rises from firstRoughness as money fades, up to roughest.
const firstRoughness, roughest = 0.005, 0.05

// allowed is the roughness of a first stretch that starts in a period.
func (s *survey) allowed(first int) float64 {
	return min(firstRoughness/math.Pow(s.discount, float64(first)), roughest)
}

// roughness is the largest share of its size by which a datum departs from a parabola, in any phase of some whole
// cycles from a period on. The search ends once that is above a limit.
func (s *survey) roughness(first, cycles, cycle int, limit float64) (worst float64) {
	for k, datum := range s.data {
		if from, length, repeats := datum.Repeat(); repeats && from <= first && cycle%length == 0 {
			continue
		}
		if size, miss := departure(s.tables[k][first-1:][:cycles*cycle], cycle); !(miss <= worst*size) {
			if worst = miss / size; !(worst <= limit) {
				return math.Inf(1)
			}
		}
	}
	return worst
}

// departure is the largest finite value, and how far any lies from the parabola through its phase's first, middle
// and last.
func departure(values []float64, cycle int) (size, miss float64) {
	last := len(values)/cycle - 1
	middle := last / 2
	for phase := range cycle {
		a, b, c := values[phase], values[phase+middle*cycle], values[phase+last*cycle]
		slope := (b - a) / float64(middle)
		bend := ((c-b)/float64(last-middle) - slope) / float64(last)
		for k := range last + 1 {
			if value := values[phase+k*cycle]; value != a || !math.IsInf(a, 0) {
				size = max(size, math.Abs(value))
				miss = max(miss, math.Abs(a+float64(k)*(slope+float64(k-middle)*bend)-value))
			}
		}
	}
	return size, miss
}

// smoothParts divides some periods into stretches on which the data are smooth, each as long as it can be. So
// the data jump only in the joints.
func (s *survey) smoothParts(c *chain, whole stretch, allowed func(first int) float64) (parts []stretch) {
	fewest := (c.shortest() + c.cycle - 1) / c.cycle
	for first := whole.first; first+fewest*c.cycle-1 <= whole.last; {
		most := (whole.last - first + 1) / c.cycle
		smooth, rough := 0, most+1
		for cycles := fewest; rough > max(smooth+1, fewest); cycles = min(2*smooth, (smooth+rough)/2, most) {
			if limit := allowed(first); s.roughness(first, cycles, c.cycle, limit) <= limit {
				smooth = cycles
			} else {
				rough = cycles
			}
		}
		if smooth > 0 {
			parts = append(parts, stretch{first, first + smooth*c.cycle - 1})
		}
		first += smooth*c.cycle + c.joint()
	}
	return parts
}

// cut divides a stretch into about so many pieces. Smooth data are rough by the cube of a stretch's length, and
// give equal ones. Data that jump give as many as they have jumps, if those are few beside its cycles.
func (s *survey) cut(c *chain, whole stretch, pieces int) []stretch {
	equal := c.cut(whole, pieces)
	roughness := s.roughness(whole.first, whole.length()/c.cycle, c.cycle, math.Inf(1))
	if pieces == 1 || roughness < negligibleRoughness {
		return equal
	}
	byData := chain{end: whole.length(), cycle: c.cycle}
	byData.stretches = s.smoothParts(c, whole, func(int) float64 { return 1.5 * roughness / math.Pow(float64(pieces), 3) })
	if len(byData.stretches) <= pieces || leastSaving*byData.periods() > whole.length() {
		return equal
	}
	return byData.stretches
}

// negligibleRoughness costs less than any gap that stretches reach.
const negligibleRoughness = 1e-8

const (
	// longestFastCycle is the longest that is looked for, besides the data's own: the quarter hours of a week.
	longestFastCycle = 672
	// probe is the fewest periods on which cycles are compared.
	probe = 20_000
)

// fastCycle returns the cycle with which the periods after a chain's end make the smallest programs. Any other
// than the data's own must halve them, since it only comes near the data.
func (s *survey) fastCycle(c chain, end int) int {
	whole := stretch{c.end + 1, min(end, c.end+max(probe, 2*c.cycle))}
	periods := func(cycle int) int {
		c := chain{end: whole.last, cycle: cycle, reach: c.reach}
		c.stretches = s.smoothParts(&c, whole, s.allowed)
		return c.periods() - (whole.first - 1)
	}
	best, least := c.cycle, periods(c.cycle)/2
	for cycle := 1; cycle <= longestFastCycle && terms*cycle < least; cycle++ {
		// Most cycles fail at once, wherever they are tried.
		fails := func(first int) bool {
			return first+fewestCycles*cycle > whole.last || s.roughness(first, fewestCycles, cycle, roughest) > roughest
		}
		if fails(whole.first) && fails(whole.first+whole.length()/3) {
			continue
		}
		if needed := periods(cycle); needed < least {
			best, least = cycle, needed
		}
	}
	return best
}
