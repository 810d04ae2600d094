//go:build unix

package main

import (
	"encoding/json"
	"strconv"
)

// The peer stops within 1e-7, so each tolerance here gives bounds at least as close. It returns
// one policy, so we report one period.
func processRaces() []race {
	whole := race{name: "inventory", title: "our whole run, beside QuantEcon's build and solve"}
	for _, seasons := range []int{1, 52} {
		count := strconv.Itoa(seasons)
		whole.heats = append(whole.heats, heat{model: count, tolerance: 1e-10, sides: func(t *track) ([]side, error) {
			return []side{t.solve(true, modelFile("inventory"), "--set", "seasons="+count, "--tol", "5e-12", "--periods", "1"), t.quantEcon(true, "inventory", count)}, nil
		}})
	}
	alone := race{name: "random", title: "our solve alone, beside QuantEcon's", heats: []heat{{
		model: "100000", tolerance: 1e-9, sides: func(t *track) ([]side, error) {
			peer := t.quantEcon(false, "random", "100000", "random.npz")
			_, err := peer(peerSeconds) // writes the file
			return []side{t.solve(false, "random.npz", "--discount", "0.99", "--periods", "1"), peer}, err
		},
	}}}
	return append([]race{whole, alone}, largeRaces()...)
}

// quantEcon times the peer's solve and, if whole, the building of its arrays too.
func (t *track) quantEcon(whole bool, args ...string) side {
	return func(float64) (lap, error) {
		output, one, err := t.command("python", append([]string{"quantecon_peer.py"}, args...)...)
		if err != nil {
			return lap{}, err
		}
		var result struct {
			Method string
			Value  float64
			Build  float64 `json:"build_seconds"`
			Solve  float64 `json:"solve_seconds"`
		}
		err = json.Unmarshal(output, &result)
		one.way, one.value, one.seconds = result.Method, result.Value, result.Solve
		if whole {
			one.seconds += result.Build
		}
		return one, err
	}
}
