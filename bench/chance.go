//go:build unix

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
)

// chanceSeconds is what each side has for a model with chance.
const chanceSeconds = 60

// A boundedRun is one solve of ours, which may have stopped.
type boundedRun struct {
	Lower, Upper, Gap, Seconds float64
	Solves                     int
	Estimate                   struct {
		Value float64
		Error float64 `json:"standard_error"`
	}
	lap
}

func (t *track) solveBounds(file string, args ...string) (run boundedRun, err error) {
	output, whole, err := t.shadowlp(append([]string{"solve", file, "--json"}, args...)...)
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || exit.ExitCode() != 5) { // a stopped run has its bounds
		return run, err
	}
	run.lap = whole
	return run, json.Unmarshal(output, &run)
}

func (r boundedRun) print(name string) {
	fmt.Printf("%-22s %7s s %6s MB  [%.6g, %.6g], gap %.3g%%; estimate %.6g ± %.2g, %.2g%% above the lower bound\n", name, figure(r.seconds), figure(r.megabytes),
		r.Lower, r.Upper, 100*r.Gap, r.Estimate.Value, r.Estimate.Error, 100*(r.Estimate.Value/r.Lower-1))
}

// chanceRaces print bounds and not only times, since no run of theirs closes the gap.
func chanceRaces() []race {
	limit := fmt.Sprint("--time-limit=", chanceSeconds)
	cascade := race{name: "cascade", title: fmt.Sprintf("the gap that is proved in %d s, by the number of dams", chanceSeconds)}
	for _, dams := range []string{"4", "10", "20"} {
		cascade.heats = append(cascade.heats, heat{model: dams, alone: func(t *track) error {
			run, err := t.solveBounds(modelFile("cascade"), limit, "--set=dams="+dams)
			run.print(dams + " dams")
			return err
		}})
	}
	return []race{{name: "brazil", title: "Brazil's power system under chance, beside textbook SDDP on HiGHS", heats: []heat{{model: "brazil", outsideData: true, alone: raceBrazil}}}, cascade}
}

func raceBrazil(t *track) error {
	runs := map[string]boundedRun{}
	for _, args := range [][]string{
		{"in the time", fmt.Sprint("--time-limit=", chanceSeconds)}, {"to 2%, two threads", "--tol=0.02", "--threads=2"}, {"to 2%, one thread", "--tol=0.02", "--threads=1"},
	} {
		run, err := t.solveBounds(modelFile("brazil"), args[1:]...)
		if runs[args[0]] = run; err != nil {
			return err
		}
		run.print(args[0])
	}
	one, two := runs["to 2%, one thread"], runs["to 2%, two threads"]
	if one.Lower != two.Lower || one.Upper != two.Upper || one.Estimate != two.Estimate {
		return errors.New("the threads have changed the result")
	}
	output, whole, err := t.command("python", "sddp_peer.py", fmt.Sprint("--seconds=", chanceSeconds))
	if err != nil {
		return err
	}
	var iteration, solves int
	var seconds, lower float64
	lines := strings.Split(strings.TrimSpace(string(output)), "\n")
	if _, err := fmt.Sscan(lines[len(lines)-1], &iteration, &solves, &seconds, &lower); err != nil {
		return fmt.Errorf("the peer ends with %s: %w", strconv.Quote(lines[len(lines)-1]), err)
	}
	fmt.Printf("%-22s %7s s %6s MB  lower bound %.6g, %.3g%% below ours\n", "peer", figure(seconds), figure(whole.megabytes), lower, 100*(1-lower/runs["in the time"].Lower))
	ours, theirs := 1e6*one.Seconds/float64(one.Solves), 1e6*seconds/float64(solves)
	fmt.Printf("a stage solve, with its share of all else, on one thread: %s µs against %s, a ratio of %s\n", figure(ours), figure(theirs), figure(theirs/ours))
	fmt.Printf("two threads against one: %s\n", figure(one.Seconds/two.Seconds))
	return nil
}
