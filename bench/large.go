//go:build unix

package main

import (
	"fmt"
	"math"
	"slices"
)

// largeRaces are those of decision processes that are large in their seasons, their states or their actions.
func largeRaces() []race {
	run := func(t *track, model string, more ...string) side {
		return t.solve(false, append([]string{modelFile(model), "--periods=1", "--time-limit=5m", "--max-memory=2GiB"}, more...)...)
	}
	seasons := race{name: "seasons", title: "a stationary process, and the same with 52 seasons, each within 1 GiB", names: [2]string{"1", "52"}, heats: []heat{{
		model: "pumps", tolerance: math.Inf(1), sides: func(t *track) ([]side, error) {
			return []side{run(t, "pumps", "--max-memory=1GiB", "--set=swing=0"), run(t, "pumps", "--max-memory=1GiB")}, nil
		},
	}}}
	parts := race{name: "parts", title: "processes of independent parts within 2 GiB, on two threads and on one", names: [2]string{"2", "1"}}
	for _, model := range []string{"pumps", "machines", "queues"} {
		parts.heats = append(parts.heats, heat{model: model, sides: func(t *track) ([]side, error) {
			return []side{run(t, model, "--threads=2"), run(t, model, "--threads=1")}, nil
		}})
	}
	actions := race{name: "actions", title: "a process with its actions stored, and within 200 MiB", names: [2]string{"all", "few"}, heats: []heat{{
		model: "lots", tolerance: 1e-9, sides: func(t *track) ([]side, error) {
			return []side{run(t, "lots", "--set=most=18"), run(t, "lots", "--set=most=18", "--max-memory=200MiB")}, nil
		},
	}}}
	checks := race{name: "check", title: "the whole run of check"}
	for _, model := range []string{"pumps", "machines", "queues", "lots"} {
		checks.heats = append(checks.heats, heat{model: model, alone: func(t *track) error { return t.check(model) }})
	}
	return []race{seasons, parts, actions, checks, sweepRace()}
}

func (t *track) check(model string) (err error) {
	laps := make([]lap, t.runs)
	for k := range laps {
		if _, laps[k], err = t.shadowlp("check", modelFile(model)); err != nil {
			return err
		}
	}
	median := slices.SortedFunc(slices.Values(laps), bySeconds)[t.runs/2]
	fmt.Printf("%-18s %8s s %8s MB\n", model, figure(median.seconds), figure(median.megabytes))
	return nil
}
