package dynamics

import (
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/linalg/kernel"
	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A batch evaluates one substage in one period, for some cases. Each option of each case is a lane.
type batch struct {
	*substage
	t         int
	normalize bool
	depth     float64 // of the cut

	first    int           // the first case
	start    []int         // by case from the first: its first lane, and one more
	columns  [][]float64   // by node, then by lane
	prob     []float64     // by lane, for a draw
	mistakes []*diag.Error // by case from the first; nil where its options are sound
	rounded  float64       // a sum of probabilities that deserves a warning, or 0

	scalars []float64 // by node: the inputs, and the carried values of the case being listed
	origin  []int32   // by lane: where its case's values begin, from those of the first
	filled  int       // how many lanes hold the inputs
	params  []float64 // of the last distribution, and its probabilities
	pmf     []float64
	pmfErr  error
	args    [][]float64
}

func (m *Model) newBatch(s *substage, t int) *batch {
	b := &batch{
		substage: s, t: t, normalize: m.Normalize, depth: m.cut.depth,
		columns: make([][]float64, len(m.nodes)), scalars: make([]float64, len(m.nodes)),
	}
	for _, n := range s.inputs {
		b.scalars[n.id] = n.data.At(t)
	}
	return b
}

func (b *batch) lanes() int { return b.start[len(b.start)-1] }

// of is a node's value in each lane, or nil for no node.
func (b *batch) of(n *Node) []float64 {
	if n == nil {
		return nil
	}
	return b.columns[n.id][:b.lanes()]
}

// each evaluates the cases from one to another, and calls use whenever the lanes are full.
func (b *batch) each(cases *frontier, from, to int, use func()) {
	room := min(max(1<<18/(1+len(b.code)), 16), 1024)
	for from < to {
		b.first, b.start, b.mistakes, b.prob = from, append(b.start[:0], 0), b.mistakes[:0], b.prob[:0]
		for _, n := range []*Node{b.Value, b.Segment} {
			b.columns[n.id] = slices.Grow(b.columns[n.id][:0], room+room/2)
		}
		for ; from < to && b.lanes() < room; from++ {
			for k, x := range cases.at(from) {
				b.scalars[b.carried[k].id] = x
			}
			b.mistakes = append(b.mistakes, b.listOptions())
			b.start = append(b.start, len(b.columns[b.Value.id]))
		}
		b.carry(cases)
		b.execute()
		if b.role == Draw && b.Distribution == nil {
			b.weigh()
		}
		use()
	}
}

// carry gives each lane the values of its case. Cases are short and uneven, so it does not loop over them for each value.
func (b *batch) carry(cases *frontier) {
	b.origin = extended(b.origin[:0], b.lanes())
	for c := range b.mistakes {
		for lane := b.start[c]; lane < b.start[c+1]; lane++ {
			b.origin[lane] = int32(c * cases.width)
		}
	}
	for k, n := range b.carried {
		kernel.Gather(b.resize(n), b.origin, cases.values[b.first*cases.width+k:])
	}
}

// given evaluates one option for each case.
func (b *batch) given(cases *frontier, options []float64) {
	b.start = lo.Range(cases.count + 1)
	copy(b.resize(b.Value), options)
	fill(b.resize(b.Segment), 0)
	for k, n := range b.carried {
		for c, column := 0, b.resize(n); c < len(column); c++ {
			column[c] = cases.at(c)[k]
		}
	}
	b.execute()
}

func (b *batch) resize(n *Node) []float64 {
	b.columns[n.id] = slices.Grow(b.columns[n.id][:0], b.lanes())[:b.lanes()]
	return b.columns[n.id]
}

func (b *batch) execute() {
	if b.lanes() > b.filled {
		for _, n := range b.inputs {
			fill(b.resize(n), b.scalars[n.id])
		}
		b.filled = b.lanes()
	}
	for _, n := range b.code {
		b.args = b.args[:0]
		for _, arg := range n.args {
			b.args = append(b.args, b.of(arg))
		}
		n.evaluate(b.resize(n), b.args, b.t)
	}
}

// listOptions appends the options of the case in scalars, or says why it has none.
func (b *batch) listOptions() *diag.Error {
	if b.Distribution != nil {
		return b.listOutcomes()
	}
	for _, s := range b.Segments {
		if count := b.scalars[s.Count.id]; !(count <= mostOptions) {
			return b.Fail("check the ends of its range", fmt.Sprintf("%s has more than %d options", b.Name, mostOptions))
		}
	}
	values, segments := b.columns[b.Value.id], b.columns[b.Segment.id]
	for place, s := range b.Segments {
		from := len(values)
		to := from + int(b.scalars[s.Count.id])
		values = extended(values, to-from)
		if b.Weight != nil { // nothing else asks for the segment
			segments = extended(segments, to-from)
			fill(segments[from:], float64(place))
		}
		if s.List != nil {
			for k := range to - from {
				values[from+k] = s.List.At(k)
			}
			continue
		}
		first, step := b.scalars[s.First.id], b.scalars[s.Step.id]
		for k, options := 0, values[from:]; k < len(options); k++ {
			options[k] = first + float64(k)*step
		}
	}
	b.columns[b.Value.id], b.columns[b.Segment.id] = values, segments
	return nil
}

func (b *batch) listOutcomes() *diag.Error {
	if !slices.EqualFunc(b.params, b.Params, func(x float64, n *Node) bool { return x == b.scalars[n.id] }) {
		b.params = b.params[:0]
		for _, n := range b.Params {
			b.params = append(b.params, b.scalars[n.id])
		}
		b.pmf, b.pmfErr = nil, errNoValue
		if !slices.ContainsFunc(b.params, math.IsNaN) {
			b.pmf, b.pmfErr = b.Distribution.probs(b.params, b.depth)
		}
	}
	if b.pmfErr != nil {
		return b.Fail("keep its parameters in range, with min and max if need be", fmt.Sprintf("%s cannot be drawn: %v", b.Name, b.pmfErr))
	}
	values := b.columns[b.Value.id]
	for k := range b.pmf {
		values = append(values, float64(k))
	}
	b.columns[b.Value.id], b.prob = values, append(b.prob, b.pmf...)
	return nil
}

// weigh turns the weights of each case's outcomes into probabilities.
func (b *batch) weigh() {
	b.prob = append(b.prob, b.of(b.Weight)...)
	if b.Weight == nil {
		b.prob = slices.Grow(b.prob, b.lanes())[:b.lanes()]
		fill(b.prob, 1)
	}
	for c := range b.mistakes {
		probs := b.prob[b.start[c]:b.start[c+1]]
		if b.mistakes[c] == nil {
			b.mistakes[c] = b.rescale(probs)
		}
	}
}

func (b *batch) rescale(probs []float64) *diag.Error {
	const roundoff = 1e-12
	sum := 0.0
	for k, prob := range probs {
		if prob < -roundoff {
			return b.Fail("no probability may be below 0", fmt.Sprintf("%s has the probability %.12g for its outcome number %d", b.Name, prob, k+1))
		}
		probs[k] = max(prob, 0)
		sum += probs[k]
	}
	switch rounding := problem.RoundingOf(sum); {
	case len(probs) == 0 || sum == 0 && b.Relative:
		return b.Fail("give its set a member in every case", b.Name+" has no outcomes")
	case !(sum > 0) || math.IsInf(sum, 0) || rounding == problem.Unacceptable && !b.normalize && !b.Relative:
		return b.Fail("correct them, or rescale them with --normalize", fmt.Sprintf("the probabilities of %s sum to %.12g, not 1", b.Name, sum))
	case rounding == problem.Remarkable && !b.normalize && !b.Relative && b.rounded == 0:
		b.rounded = sum
	}
	for k := range probs {
		probs[k] /= sum
	}
	return nil
}
