//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

type linearModel struct {
	name        string
	accurate    int // the shortest truncation whose optimum is within 1e-6 of the endless one
	short       int // ten cycles, or 60 periods
	outsideData bool
	likely      string // HiGHS's method to try first, whose time then limits the other's
}

var linearModels = []linearModel{
	{"single", 6898, 520, false, "simplex"},
	{"multi", 6900, 520, false, "ipm"},
	{"hydro", 1512, 1200, true, "simplex"},
	{"battery", 138080, 20160, true, "simplex"},
	{"forest", 450, 60, false, "ipm"},
	{"grid", 380, 60, false, "simplex"},
}

const provedTolerance = "--tol=1e-6"

func linearRaces() []race {
	proved := race{name: "proved", title: "a proved answer at 1e-6, beside HiGHS on the shortest truncation that is as accurate"}
	closed := race{name: "closures", title: "the same, beside HiGHS on our two final closures"}
	same := race{name: "truncation", title: "the same truncation on both sides"}
	growth := race{name: "growth", title: "our cost for 10 cycles, and a tenth of that for 100", names: [2]string{"10", "100"}}
	for _, m := range linearModels {
		file := modelFile(m.name)
		proved.heats = append(proved.heats, heat{model: m.name, outsideData: m.outsideData, tolerance: 3e-6, sides: func(t *track) ([]side, error) {
			return t.beside(m, m.accurate, t.solve(false, file, provedTolerance))
		}})
		closed.heats = append(closed.heats, heat{model: m.name, outsideData: m.outsideData, tolerance: 2e-6, sides: func(t *track) ([]side, error) {
			return t.besideClosures(m.likely, file)
		}})
		same.heats = append(same.heats, heat{model: m.name, outsideData: m.outsideData, tolerance: 1e-7, sides: func(t *track) ([]side, error) {
			return t.beside(m, m.short, t.solve(false, file, horizon(m.short)))
		}})
		if m.name == "single" || m.name == "multi" {
			growth.heats = append(growth.heats, heat{model: m.name, tolerance: math.Inf(1), sides: func(t *track) ([]side, error) {
				return []side{t.solve(false, file, horizon(m.short)), tenthOf(t.solve(false, file, horizon(10*m.short)))}, nil
			}})
		}
	}
	same.heats = append(same.heats, heat{model: "power", tolerance: 1e-7, sides: func(t *track) ([]side, error) {
		return t.beside(powerModel(), 60, t.solve(false, modelFile("power"), horizon(60)))
	}})
	wide := race{name: "wide", title: "a proved answer for 200 products, beside HiGHS on our two final closures", heats: []heat{{
		model: "multi", tolerance: 2e-6,
		sides: func(t *track) ([]side, error) {
			return t.besideClosures("ipm", modelFile("multi"), "--set=products=200")
		},
	}}}
	return []race{proved, closed, same, growth, wide}
}

func horizon(periods int) string { return "--horizon=" + strconv.Itoa(periods) }

func tenthOf(whole side) side {
	return func(limit float64) (lap, error) {
		one, err := whole(limit)
		one.seconds, one.megabytes = one.seconds/10, one.megabytes/10
		return one, err
	}
}

// beside sets HiGHS on a truncation beside our side.
func (t *track) beside(m linearModel, periods int, ours side) ([]side, error) {
	_, _, err := t.shadowlp("export", modelFile(m.name), horizon(periods), "-o", "truncation.mps")
	return append([]side{ours}, t.highsWays(m.likely, "truncation.mps")...), err
}

var stageShape = regexp.MustCompile(`horizon (\d+), cycle (\d+)`)

// besideClosures sets HiGHS on the closures with which our solve of a model ends.
func (t *track) besideClosures(likely string, model ...string) ([]side, error) {
	var trace bytes.Buffer
	cmd := exec.Command(filepath.Join(t.dir, "shadowlp"), slices.Concat([]string{"solve", "--trace", provedTolerance}, model)...)
	cmd.Dir, cmd.Stderr = t.dir, &trace
	err := cmd.Run()
	stages := stageShape.FindAllStringSubmatch(trace.String(), -1)
	if err != nil || stages == nil {
		return nil, fmt.Errorf("no final stage (%w):\n%s", err, &trace)
	}
	last := stages[len(stages)-1]
	for _, bound := range []string{"lower", "upper"} {
		if _, _, err := t.shadowlp(slices.Concat([]string{"export", "--close", bound, "--horizon", last[1], "--cycle", last[2], "-o", bound + ".mps"}, model)...); err != nil {
			return nil, err
		}
	}
	return append([]side{t.solve(false, append(model, provedTolerance)...)}, t.highsWays(likely, "lower.mps", "upper.mps")...), nil
}
