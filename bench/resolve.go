//go:build unix

package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/shadowlp/shadowlp/internal/finite"
	"github.com/shadowlp/shadowlp/internal/finite/simplex"
	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/lpfile"
)

// resolves is the number of solves in a lap of the race.
const resolves = 10_000

// A change gives a row or a column new bounds.
type change struct {
	isRow        bool
	index        int
	lower, upper float64
}

// MarshalJSON writes 1e30 for infinity, which JSON lacks. HiGHS takes it so.
func (c change) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		IsRow        bool
		Index        int
		Lower, Upper float64
	}{c.isRow, c.index, max(c.lower, -1e30), min(c.upper, 1e30)})
}

// A course is an LP, and the changes that come before each of its solves.
type course struct {
	lp    *problem.Finite
	steps [][]change
}

func resolveRace() race {
	on := func(model string, build func(*track) (*course, error)) heat {
		return heat{model: model, tolerance: 1e-7, sides: func(t *track) ([]side, error) {
			c, err := build(t)
			if err != nil {
				return nil, err
			}
			return c.sides(t)
		}}
	}
	return race{name: "resolve", title: fmt.Sprint(resolves, " solves after changes of bounds, beside HiGHS's from its last basis"), heats: []heat{
		on("stage", func(*track) (*course, error) { return stageCourse() }), on("multi", branchingCourse),
	}}
}

// sides returns ours, and HiGHS's, which checks each of its objectives against ours.
func (c *course) sides(t *track) ([]side, error) {
	var file bytes.Buffer
	steps, err := json.Marshal(c.steps)
	if err := cmp.Or(err, lpfile.WriteMPS(&file, c.lp), os.WriteFile(filepath.Join(t.dir, "resolve.mps"), file.Bytes(), 0o600),
		os.WriteFile(filepath.Join(t.dir, "changes.json"), steps, 0o600)); err != nil {
		return nil, err
	}
	values := make([]float64, len(c.steps))
	peer := func(float64) (lap, error) {
		output, _, err := t.command("python", "highs_peer.py", "resolve", "resolve.mps", "changes.json")
		var result struct {
			Seconds, Megabytes float64
			Values             []float64 // 0 without an optimum
		}
		if err := cmp.Or(err, json.Unmarshal(output, &result)); err != nil {
			return lap{}, err
		}
		for k, ours := range values {
			if math.Abs(ours-result.Values[k]) > 1e-7*max(1, math.Abs(ours)) {
				return lap{}, fmt.Errorf("in solve %d shadowlp finds %v, but HiGHS %v", k+1, ours, result.Values[k])
			}
		}
		return lap{"simplex", result.Seconds, result.Megabytes, result.Values[len(values)-1]}, nil
	}
	return []side{func(float64) (lap, error) { return c.run(values) }, peer}, nil
}

// run times the changes, the solves and the reading of each objective. Its memory is all that it allocates.
func (c *course) run(values []float64) (lap, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s := simplex.New(c.lp)
	if _, err := s.Solve(context.Background(), simplex.Limits{}); err != nil {
		return lap{}, err
	}
	began := time.Now()
	for k, step := range c.steps {
		apply(s, step)
		status, err := s.Solve(context.Background(), simplex.Limits{})
		if err != nil {
			return lap{}, err
		}
		if status == simplex.Optimal {
			values[k] = s.Objective()
		}
	}
	seconds := time.Since(began).Seconds()
	runtime.ReadMemStats(&after)
	return lap{seconds: seconds, megabytes: float64(after.TotalAlloc-before.TotalAlloc) / (1 << 20), value: values[len(values)-1]}, nil
}

func apply(s *simplex.Solver, step []change) {
	for _, c := range step {
		if c.isRow {
			s.SetRowBounds(c.index, c.lower, c.upper)
		} else {
			s.SetColBounds(c.index, c.lower, c.upper)
		}
	}
}

// branchingCourse is eight weeks of the model multi. As in a branch and bound, each step caps a column
// below its first optimal value, and lifts the cap of five steps before.
func branchingCourse(t *track) (*course, error) {
	if _, _, err := t.shadowlp("export", modelFile("multi"), horizon(8), "-o", "weeks.mps"); err != nil {
		return nil, err
	}
	lp, _, err := lpfile.ReadFile(filepath.Join(t.dir, "weeks.mps"), lpfile.Options{})
	if err != nil {
		return nil, err
	}
	root, err := finite.Solve(context.Background(), lp, finite.Options{})
	if err != nil {
		return nil, err
	}
	const depth = 5
	c, r := &course{lp: lp}, rand.New(rand.NewPCG(1, 2))
	for len(c.steps) < resolves {
		j := r.IntN(lp.Cols.Len())
		lower := lp.Cols.Lower[j]
		if root.X[j] == lower {
			continue
		}
		step := []change{{index: j, lower: lower, upper: lower + r.Float64()*(root.X[j]-lower)}}
		if k := len(c.steps) - depth; k >= 0 {
			old := c.steps[k][0].index
			step = append(step, change{index: old, lower: lp.Cols.Lower[old], upper: lp.Cols.Upper[old]})
		}
		c.steps = append(c.steps, step)
	}
	return c, nil
}
