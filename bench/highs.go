//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"
)

// highsWays are HiGHS's dual simplex and its interior point method with crossover, the likelier first.
func (t *track) highsWays(likely string, files ...string) []side {
	ways := []side{t.highs("simplex", files...), t.highs("ipm", files...)}
	if likely == "ipm" {
		slices.Reverse(ways)
	}
	return ways
}

// highs times HiGHS's solves of some files, whose optima must be within 2e-6 of each other.
func (t *track) highs(method string, files ...string) side {
	return func(limit float64) (lap, error) {
		output, _, err := t.command("python", append([]string{"highs_peer.py", method, fmt.Sprint(limit)}, files...)...)
		if err != nil {
			return lap{}, err
		}
		var result struct {
			Seconds, Megabytes float64
			Values             []float64
		}
		if err := json.Unmarshal(output, &result); err != nil {
			return lap{}, err
		}
		if len(result.Values) < len(files) {
			return lap{method, limit, result.Megabytes, math.NaN()}, nil
		}
		if least, most := slices.Min(result.Values), slices.Max(result.Values); most-least > 2e-6*math.Abs(most) {
			return lap{}, fmt.Errorf("HiGHS finds the optima %v", result.Values)
		}
		return lap{method, result.Seconds, result.Megabytes, result.Values[0]}, nil
	}
}
