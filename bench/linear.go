//go:build unix

package main

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
)

// A linearModel is a benchmark model and the shortest truncation whose optimum is within 1e-6 of its own.
type linearModel struct {
	name        string
	truncation  int
	outsideData bool
}

var linearModels = []linearModel{
	{"single", 6898, false},
	{"multi", 6900, false},
	{"hydro", 1512, true},
	{"battery", 138080, true},
}

func linearRaces() []race {
	proved := race{name: "proved", title: "a proved answer at 1e-9, beside HiGHS on a truncation that is right to 1e-6"}
	for _, m := range linearModels {
		proved.heats = append(proved.heats, heat{m.name, m.outsideData, func(t *track) ([]side, error) {
			_, _, err := t.shadowlp("export", modelFile(m.name), "--horizon", strconv.Itoa(m.truncation), "-o", "long.mps")
			return []side{t.solve(false, modelFile(m.name)), t.highs("long.mps", "simplex"), t.highs("long.mps", "ipm")}, err
		}, 3e-6})
	}
	return []race{proved}
}

// peerSeconds is the most time that a peer is given.
const peerSeconds = 300

var (
	highsValue = regexp.MustCompile(`(?s)Model status\s*: Optimal.*Objective value\s*:\s*(\S+)`)
	highsTime  = regexp.MustCompile(`HiGHS run time\s*:\s*(\S+)`)
)

// highs times HiGHS's solve alone, by its own report.
func (t *track) highs(file, method string) side {
	return func() (lap, error) {
		output, one, err := t.command("highs", file, "--solver", method, "--time_limit", strconv.Itoa(peerSeconds))
		seconds, value := highsTime.FindSubmatch(output), highsValue.FindSubmatch(output)
		if seconds == nil {
			return lap{}, fmt.Errorf("no time from highs (%w):\n%s", err, output)
		}
		if one.way, one.seconds, one.value = method, peerSeconds, math.NaN(); value == nil {
			return one, nil
		}
		if one.value, err = strconv.ParseFloat(string(value[1]), 64); err != nil {
			return lap{}, err
		}
		one.seconds, err = strconv.ParseFloat(string(seconds[1]), 64)
		return one, err
	}
}
