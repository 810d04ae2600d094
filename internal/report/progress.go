package report

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/shadowlp/shadowlp/internal/base/activity"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/model/result"
)

// StageLine is the trace's line for a stage.
func StageLine(stage result.Stage) string {
	line := fmt.Sprintf("stage %d: horizon %d", stage.Number, stage.Horizon)
	if stage.Cycle > 0 {
		line += fmt.Sprintf(", cycle %d", stage.Cycle)
	}
	if stage.Pools.Solves > 0 {
		line = fmt.Sprintf("round %d: %s", stage.Number, poolsText(stage.Pools))
	}
	line += ", " + diag.Count(stage.Pivots, "pivot")
	if stage.Nodes > 0 {
		line += ", " + diag.Count(stage.Nodes, "node")
	}
	if !math.IsNaN(stage.Truncation) {
		line += ", truncation " + figure(stage.Truncation, valueDigits)
	}
	if !math.IsInf(stage.Lower, 0) {
		line += ", lower " + boundFigure(stage.Lower, -1)
	}
	if !math.IsInf(stage.Upper, 0) {
		line += ", upper " + boundFigure(stage.Upper, 1)
	}
	if stage.Note != "" {
		line += " (" + stage.Note + ")"
	}
	return line
}

// PivotLine is the trace's line for a pivot.
func PivotLine(pivot result.Pivot) string {
	phase, measure := "I", "infeasibility"
	if pivot.Phase == 2 {
		phase, measure = "II", "objective"
	}
	move := fmt.Sprintf("%s enters, %s leaves", pivot.Entering, pivot.Leaving)
	if pivot.Entering == pivot.Leaving {
		move = pivot.Entering + " goes to its other bound"
	}
	return fmt.Sprintf("  stage %d, phase %s: %s, %s %s",
		pivot.Stage, phase, diag.Printable(move), measure, figure(pivot.Objective, valueDigits))
}

// ProgressLine says in a few words how far a long run has come: its last stage, which may be nil, and the work since.
func ProgressLine(last *result.Stage, now activity.State) string {
	var parts []string
	if last != nil {
		reach, gap := fmt.Sprint("horizon ", last.Horizon), "gap "+gapFigure(last.Gap)
		if last.Pools.Solves > 0 {
			reach = fmt.Sprint("round ", last.Number)
		}
		if math.IsInf(last.Gap, 0) {
			gap = "bounds still open"
		}
		parts = append(parts, reach+", "+gap)
	}
	switch {
	case now.Horizon > 1:
		parts = append(parts, fmt.Sprintf("now %d, %s", now.Horizon, taskOf(now)))
	case now.Horizon == 1:
		parts = append(parts, taskOf(now))
	}
	return cmp.Or(strings.Join(parts, "; "), "solving")
}

func taskOf(now activity.State) string {
	switch now.Task {
	case activity.Pivoting:
		return diag.Count(now.Count, "pivot")
	case activity.Stepping:
		return fmt.Sprintf("interior step %d", now.Count)
	case activity.CrossingOver:
		return "crossover, " + diag.Count(now.Count, "pivot")
	case activity.Checking:
		return "checking"
	default:
		return "building"
	}
}
