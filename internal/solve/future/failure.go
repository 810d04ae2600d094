package future

import (
	"fmt"
	"math"
	"slices"

	"github.com/samber/lo"

	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/model/result"
	"github.com/shadowlp/shadowlp/internal/model/series"
)

const holdAdvice = "if they are not meant to go on so forever, stop them at an earlier period with --hold-after"

// lateConflict warns if a program fails in rows or bounds whose data keep changing between the periods
// shown and the failing one. That is 0 if only the endless program fails.
func lateConflict(lp *problem.LP, conflict result.Conflict, shown, failing int) []string {
	var names []string
	rows, bounds := lo.Keyify(conflict.Rows), lo.Keyify(conflict.Bounds)
	for _, row := range lp.Constraints {
		if !lo.HasKey(rows, row.Name) || row.Once {
			continue
		}
		data, settled := []series.Series{row.Lower, row.Upper}, shown
		for _, term := range row.Terms {
			data, settled = append(data, term.Coef), max(settled, -term.Offset) // until then, start values come and go
		}
		if keepChanging(data, settled, failing) {
			names = append(names, row.Name)
		}
	}
	for _, v := range lp.Variables {
		if lo.HasKey(bounds, v.Name) && !v.Once && keepChanging([]series.Series{v.Lower, v.Upper}, shown, failing) {
			names = append(names, v.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{fmt.Sprintf("the model fails only after the periods shown, as the data of %s keep changing; %s", diag.Quoted(names, 3), holdAdvice)}
}

// lateDeadEnd is the same for a process, whose data are not told apart.
func lateDeadEnd(p *problem.Process, shown int) []string {
	if p.Cycle > 0 && p.Head <= shown {
		return nil
	}
	return []string{"the model fails only after the periods shown, while its data keep changing; " + holdAdvice}
}

// keepChanging reports whether some data never repeat, or drift from cycle to cycle between two periods.
// A step changes one cycle from the one before, and a passing shock two; a drift changes more.
func keepChanging(data []series.Series, after, last int) bool {
	return slices.ContainsFunc(data, func(datum series.Series) bool {
		from, cycle, repeats := datum.Repeat()
		changes := 0
		for t := after + 1; t < from && (last == 0 || t+cycle <= last); t++ {
			if change := datum.At(t+cycle) - datum.At(t); change != 0 && !math.IsInf(change, 0) && !math.IsNaN(change) {
				changes++
			}
		}
		return !repeats || changes > 2*cycle
	})
}
