//go:build unix

package main

import (
	"math"
	"path/filepath"
)

func powerModel() linearModel { return linearModel{name: "power", likely: "simplex"} }

// sizeRaces are those of a planner's model at a planner's size. Where the sides solve different problems, their answers need not agree.
func sizeRaces() []race {
	power, unlike := powerModel(), math.Inf(1)
	file := modelFile(power.name)
	planner := race{name: "power", title: "a proof to 1e-6 beside HiGHS on 100 years, and the first two bounds beside it on 30", isUnlike: true, heats: []heat{
		{model: "proved", tolerance: unlike, sides: func(t *track) ([]side, error) {
			return t.beside(power, 100, t.solve(false, file, provedTolerance))
		}},
		{model: "first", tolerance: unlike, sides: func(t *track) ([]side, error) {
			return t.beside(power, 30, t.solve(false, file, "--tol=0.99", "--periods=1"))
		}},
	}}
	days := race{name: "days", title: "our proof of power with 4 typical days, and with more", names: [2]string{"4", "more"}, isUnlike: true}
	for _, more := range []struct{ days, tolerance string }{{"40", provedTolerance}, {"365", "--tol=1e-4"}} {
		days.heats = append(days.heats, heat{model: more.days, tolerance: unlike, sides: func(t *track) ([]side, error) {
			return []side{t.solve(false, file, more.tolerance), t.solve(false, file, more.tolerance, "--set=days="+more.days, "--max-memory=16GiB")}, nil
		}})
	}
	return []race{planner, days, threadsRace()}
}

// threadsRace has the runs that take over 2 s. Their values must agree to the last bit.
func threadsRace() race {
	threads := race{name: "threads", title: "two threads, and one", names: [2]string{"2", "1"}}
	for _, m := range []struct {
		name        string
		outsideData bool
		args        []string
	}{
		{"power", false, []string{modelFile("power"), provedTolerance}},
		{"days-40", false, []string{modelFile("power"), provedTolerance, "--set=days=40"}},
		{"forest", false, []string{modelFile("forest"), provedTolerance}},
		{"wide", false, []string{modelFile("multi"), provedTolerance, "--set=products=200"}},
		{"qap15", true, []string{filepath.Join("data", "netlib", "qap15.mps.gz")}},
	} {
		threads.heats = append(threads.heats, heat{model: m.name, outsideData: m.outsideData, sides: func(t *track) ([]side, error) {
			on := func(threads string) side {
				return t.solve(false, append(m.args, "--time-limit=5m", "--threads="+threads)...)
			}
			return []side{on("2"), on("1")}, nil
		}})
	}
	return threads
}
