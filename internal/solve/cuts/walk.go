package cuts

import (
	"math"
	"slices"

	"github.com/shadowlp/shadowlp/internal/model/problem"
)

// A worker is one thread's share of a separation.
type worker struct {
	*point
	sum, work tally // the walk's rows so far, and scratch
	paired    tally
	isWalked  []bool // by row
	entries   []entry
	found     []Found
	visits    int
}

func newWorker(p *point) *worker {
	n := len(p.X)
	return &worker{point: p, sum: newTally(n), work: newTally(n), paired: newTally(n), isWalked: make([]bool, p.Own)}
}

const (
	// longestPath is the most rows whose every sum is tried.
	longestPath = 16
	// longestWalk is the most entries of a sum that goes on from there to the end of its path, as to the first stock.
	longestWalk = 4000
)

// walkFrom tries the sums that begin with a row, in both of its directions.
func (w *worker) walkFrom(i int32) {
	switch row := &w.rows[i]; {
	case row.isLink:
		if row.distance <= slight { // the other column is then the link's, and its walk begins with that one's rows
			w.walk(i, -row.side)
		}
	case row.isEquation || row.distance <= slight*row.length:
		w.walk(i, 1)
		w.walk(i, -1)
	case !math.IsInf(row.distance, 0):
		w.walk(i, row.side)
	}
}

// walk adds to a row, again and again, another that cancels a column which the sum as a lower limit would lose.
// The best rounding cut and the best path cut are offered.
func (w *worker) walk(i int32, weight float64) {
	var weights problem.Vector
	var path []base
	var rounding roundingCut
	var pairing pathCut
	for isNear := true; weight != 0 && len(w.sum.listed) < longestWalk; {
		weights.Add(i, weight)
		w.isWalked[i] = true
		w.sum.add(&w.Program.Rows[i].Terms, weight)
		var distance float64
		i, weight, distance = w.nextRow(&w.Program.Rows[i].Terms, isNear)
		if isNear || weight == 0 {
			b := base{problem.Vector{Index: slices.Clip(weights.Index), Value: slices.Clip(weights.Value)}, w.sum.vector()}
			w.round(w.substituted(b, w.linkIfNearer), &rounding)
			if isNear {
				path = append(path, b)
				w.pair(path, &pairing)
			}
		}
		isNear = isNear && distance > slight && len(path) < longestPath
	}
	for _, i := range weights.Index {
		w.isWalked[i] = false
	}
	w.sum.clear()
	w.offerRounding(&rounding)
	w.offerPath(&pairing)
}

// nextRow cancels the column that lies furthest from its bounds, by an equation or else by a tight row.
// Past the first few rows, only the last one's columns are looked at. The weight is 0 if there is no such row.
func (w *worker) nextRow(last *problem.Vector, isNear bool) (row int32, weight, distance float64) {
	columns, best := last.Index, -1.0
	if isNear {
		columns = w.sum.listed
	}
	w.visits += len(columns)
	for _, j := range columns {
		coef, c := w.sum.at(j), &w.columns[j]
		if coef >= 0 || c.isFixed {
			continue
		}
		away := max(0, min(c.distance, c.nearestLink().distance))
		for e, i := range w.byColumn[j].Index {
			r, score := &w.rows[i], min(-coef*away, 1e20)
			switch {
			case w.isWalked[i], !r.isEquation && (away <= slight || r.distance > slight*r.length):
				continue
			case !r.isEquation:
				score /= 100
			}
			if score > best {
				best, row, weight, distance = score, i, -coef/w.byColumn[j].Value[e], away
			}
		}
	}
	return row, weight, distance
}

func (w *worker) linkIfNearer(j int32, _ float64) *link {
	if c := &w.columns[j]; c.nearestLink().distance <= c.distance && !c.isFixed && !w.isWalkedLink(c.nearestLink()) {
		return c.nearestLink()
	}
	return nil
}

func (w *worker) isWalkedLink(l *link) bool { return l.coef != 0 && w.isWalked[l.row] }

// roundTableau offers Gomory's cut of a row of the tableau, or a better rounding of that row.
func (w *worker) roundTableau(weights problem.Vector) {
	for e, i := range weights.Index {
		w.sum.add(&w.Program.Rows[i].Terms, weights.Value[e])
	}
	var best roundingCut
	w.round(base{weights, w.sum.vector()}, &best)
	w.sum.clear()
	before := len(w.found)
	if w.offerRounding(&best); len(w.found) > before && len(w.found[before].Terms.Index) > densest+len(w.X)/20 {
		w.found = w.found[:before]
	}
}

// densest is how many entries a cut from the tableau may have, besides a twentieth of the columns. More slow each pivot,
// and tie together periods that branching could settle apart.
const densest = 12
