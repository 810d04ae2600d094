package mdpfile

import (
	"cmp"
	"fmt"
	"math"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/series"
	"github.com/shadowlp/shadowlp/internal/read/compile"
)

// longestCycle is the most periods that are held to solve a repeating tail exactly.
const longestCycle = 100_000

// obey takes from a process the actions that the rules bar.
func (r *reader) obey(process *problem.Process) {
	allowed := diag.Must(compile.Allowed(r.With, r.skipped, r.periods, func(state problem.Atom) bool { return state == atoms(endState)[0] }))
	for _, ofPeriod := range allowed {
		for _, ofPair := range ofPeriod {
			r.repeatWith(process, ofPair)
		}
	}
	type choice struct {
		period int
		kept   string // a byte for each pair
	}
	made := map[choice]*problem.Period{} // periods that come out alike are one
	process.Period = func(t int) (*problem.Period, error) {
		k := r.periodOf(t)
		kept := make([]byte, len(allowed[k]))
		for pair, ofPair := range allowed[k] {
			if is := ofPair.At(t); math.IsNaN(is) {
				return nil, cmp.Or[error](ofPair.Fault(t), diag.Usage(fmt.Sprintf("a rule of --with has no value in period %d", r.skipped+t), `leave that case out with "if"`))
			} else if is != 0 {
				kept[pair] = 1
			}
		}
		c := choice{k, string(kept)}
		if made[c] == nil {
			made[c] = narrowed(r.periods[k], kept)
		}
		return made[c], nil
	}
}

// repeatWith lengthens the head and the cycle of a process until a series repeats with them.
func (r *reader) repeatWith(process *problem.Process, s series.Series) {
	if process.Cycle == 0 {
		return
	}
	from, length, repeats := s.Repeat()
	process.Head, process.Cycle = max(process.Head, from-1), series.CommonMultiple(process.Cycle, max(length, 1), longestCycle)
	switch {
	case repeats && process.Cycle > 0:
	case r.Horizon == 0:
		r.fail("let it repeat, as t mod 12 does, or solve a truncation with --horizon",
			"a rule of --with does not repeat with the file's periods, in a cycle of at most %d", longestCycle)
	default:
		process.Head, process.Cycle = r.Horizon, 0
	}
}

// narrowed is a period with only the pairs that are marked.
func narrowed(whole *problem.Period, kept []byte) *problem.Period {
	period, labels := &problem.Period{First: []int32{0}, Draws: whole.Draws, Next: whole.Next}, keptLabels{Labels: whole.Labels}
	for s := range whole.States() {
		for pair := whole.First[s]; pair < whole.First[s+1]; pair++ {
			if kept[pair] != 0 {
				period.Cost, period.Target = append(period.Cost, whole.Cost[pair]), append(period.Target, whole.Target[pair])
				labels.pairs = append(labels.pairs, pair)
			}
		}
		period.First = append(period.First, int32(len(period.Cost)))
	}
	period.Labels = labels
	return period
}

type keptLabels struct {
	problem.Labels
	pairs []int32 // as the whole period counts them
}

func (l keptLabels) Action(pair int) []problem.Atom { return l.Labels.Action(int(l.pairs[pair])) }
