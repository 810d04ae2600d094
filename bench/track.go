//go:build unix

package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"syscall"
	"time"
)

// A track is a scratch folder with a fresh build of the command, the models and their data.
type track struct {
	dir     string
	runs    int
	hasData bool
}

// A lap is one timed solve. Its value is NaN if it did not finish.
type lap struct {
	way                       string
	seconds, megabytes, value float64
}

// A side is one way to solve a model. It may give up after so many seconds.
type side func(limit float64) (lap, error)

const (
	// peerSeconds is the most time that a peer is given.
	peerSeconds = 300
	// longLap is the time from which one run is enough.
	longLap = 30
)

func newTrack(runs int) (*track, error) {
	dir, err := os.MkdirTemp("", "shadowlp-bench")
	if err != nil {
		return nil, err
	}
	t := &track{dir: dir, runs: runs, hasData: os.Getenv("SHADOWLP_DATA") != ""}
	if err := os.CopyFS(dir, os.DirFS("bench")); err != nil {
		return nil, err
	}
	if t.hasData {
		if err := os.CopyFS(filepath.Join(dir, "data"), os.DirFS(os.Getenv("SHADOWLP_DATA"))); err != nil {
			return nil, err
		}
	}
	build := exec.Command("go", "build", "-o", dir, "./cmd/shadowlp")
	build.Env = append(os.Environ(), "CGO_ENABLED=0") // a static program starts sooner
	if output, err := build.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building shadowlp: %w\n%s", err, output)
	}
	return t, nil
}

// heat runs the sides in turn, and returns our median lap and that of the peer's best way.
func (t *track) heat(h heat) (ours, theirs lap, err error) {
	sides, err := h.sides(t)
	if err != nil {
		return ours, theirs, err
	}
	laps := make([][]lap, len(sides))
	for run := range t.runs {
		limit := cmp.Or(h.limit, peerSeconds)
		for k, side := range sides {
			if run > 0 && (math.IsNaN(laps[k][0].value) || k > 0 && laps[k][0].seconds > longLap) {
				continue
			}
			one, err := side(limit)
			if err != nil {
				return ours, theirs, err
			}
			laps[k] = append(laps[k], one)
			if k > 0 {
				limit = min(limit, 1+1.2*one.seconds) // a slower way would not count
			}
		}
	}
	var medians []lap
	for _, list := range laps {
		medians = append(medians, slices.SortedFunc(slices.Values(list), bySeconds)[len(list)/2])
	}
	ours, theirs = medians[0], slices.MinFunc(medians[1:], bySeconds)
	if math.Abs(ours.value-theirs.value) > h.tolerance*max(1, math.Abs(ours.value)) {
		return ours, theirs, fmt.Errorf("shadowlp finds %v, but the peer %v", ours.value, theirs.value)
	}
	return ours, theirs, nil
}

func bySeconds(a, b lap) int { return cmp.Compare(a.seconds, b.seconds) }

// command runs a program with its output in a file, so that reading it takes none of its time. It
// returns that output, and the whole run's time and peak memory.
func (t *track) command(program string, args ...string) ([]byte, lap, error) {
	out, err := os.Create(filepath.Join(t.dir, "output"))
	if err != nil {
		return nil, lap{}, err
	}
	defer out.Close()
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = t.dir, out, os.Stderr
	began := time.Now()
	err = cmd.Run()
	whole := lap{seconds: time.Since(began).Seconds()}
	if cmd.ProcessState != nil {
		whole.megabytes = float64(cmd.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1024
		if runtime.GOOS == "darwin" {
			whole.megabytes /= 1024
		}
	}
	output, readErr := os.ReadFile(out.Name())
	return output, whole, cmp.Or(err, readErr)
}

func (t *track) shadowlp(args ...string) ([]byte, lap, error) {
	return t.command(filepath.Join(t.dir, "shadowlp"), args...)
}

// solve times our solve alone or, if whole, the whole run.
func (t *track) solve(whole bool, args ...string) side {
	return func(float64) (lap, error) {
		output, one, err := t.shadowlp(append([]string{"solve", "--json"}, args...)...)
		if err != nil {
			return one, err
		}
		var result struct{ Seconds, Value float64 }
		err = json.Unmarshal(output, &result)
		one.value = result.Value
		if !whole {
			one.seconds = result.Seconds
		}
		return one, err
	}
}

func modelFile(name string) string { return filepath.Join("models", name+".shadow") }
