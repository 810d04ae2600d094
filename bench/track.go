package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
)

// A track is a scratch folder with a fresh build of the command, the models and their data.
type track struct {
	dir     string
	hasData bool
}

// A lap is one timed solve. Its value is NaN if it did not finish.
type lap struct {
	method         string
	seconds, value float64
}

func newTrack() (*track, error) {
	dir, err := os.MkdirTemp("", "shadowlp-bench")
	if err != nil {
		return nil, err
	}
	t := &track{dir: dir}
	if err := os.CopyFS(filepath.Join(dir, "models"), os.DirFS("bench/models")); err != nil {
		return nil, err
	}
	if data := os.Getenv("SHADOWLP_DATA"); data != "" {
		t.hasData = true
		if err := os.CopyFS(filepath.Join(dir, "data"), os.DirFS(data)); err != nil {
			return nil, err
		}
	}
	if output, err := exec.Command("go", "build", "-o", dir, "./cmd/shadowlp").CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building shadowlp: %w\n%s", err, output)
	}
	return t, nil
}

// race runs the sides in turn, and returns our median lap and that of HiGHS's better method.
func (t *track) race(r race, runs int, tolerance string) (ours, theirs lap, err error) {
	model, exported := filepath.Join("models", r.model+".shadow"), r.model+".mps"
	if _, err := t.shadowlp("export", model, "--horizon", strconv.Itoa(r.truncation), "-o", exported); err != nil {
		return ours, theirs, err
	}
	sides := []func() (lap, error){
		func() (lap, error) { return t.solve(model, "--tol", tolerance) },
		func() (lap, error) { return t.highs(exported, "simplex") },
		func() (lap, error) { return t.highs(exported, "ipm") },
	}
	laps := make([][]lap, len(sides))
	for range runs {
		for k, side := range sides {
			one, err := side()
			if err != nil {
				return ours, theirs, err
			}
			laps[k] = append(laps[k], one)
		}
	}
	ours, theirs = median(laps[0]), slices.MinFunc([]lap{median(laps[1]), median(laps[2])}, bySeconds)
	if math.Abs(ours.value-theirs.value) > 3e-6*math.Abs(ours.value) {
		return ours, theirs, fmt.Errorf("shadowlp finds %v, but HiGHS %v", ours.value, theirs.value)
	}
	return ours, theirs, nil
}

func bySeconds(a, b lap) int { return cmp.Compare(a.seconds, b.seconds) }

func median(laps []lap) lap { return slices.SortedFunc(slices.Values(laps), bySeconds)[len(laps)/2] }

func (t *track) command(program string, args ...string) ([]byte, error) {
	cmd := exec.Command(program, args...)
	cmd.Dir, cmd.Stderr = t.dir, os.Stderr
	return cmd.Output()
}

func (t *track) shadowlp(args ...string) ([]byte, error) {
	return t.command(filepath.Join(t.dir, "shadowlp"), args...)
}

func (t *track) solve(args ...string) (lap, error) {
	output, err := t.shadowlp(append([]string{"solve", "--json"}, args...)...)
	if err != nil {
		return lap{}, err
	}
	var result struct{ Seconds, Value float64 }
	err = json.Unmarshal(output, &result)
	return lap{seconds: result.Seconds, value: result.Value}, err
}

// peerSeconds is the most time that a peer is given.
const peerSeconds = 300

var (
	highsValue = regexp.MustCompile(`(?s)Model status\s*: Optimal.*Objective value\s*:\s*(\S+)`)
	highsTime  = regexp.MustCompile(`HiGHS run time\s*:\s*(\S+)`)
)

// highs times HiGHS's solve alone, by its own report.
func (t *track) highs(file, method string) (lap, error) {
	output, err := t.command("highs", file, "--solver", method, "--time_limit", strconv.Itoa(peerSeconds))
	seconds := highsTime.FindSubmatch(output)
	if seconds == nil {
		return lap{}, fmt.Errorf("no time from highs (%w):\n%s", err, output)
	}
	one := lap{method: method, seconds: peerSeconds, value: math.NaN()}
	if value := highsValue.FindSubmatch(output); value != nil {
		if one.value, err = strconv.ParseFloat(string(value[1]), 64); err != nil {
			return lap{}, err
		}
		one.seconds, err = strconv.ParseFloat(string(seconds[1]), 64)
		return one, err
	}
	return one, nil
}
