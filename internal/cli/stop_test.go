//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/shadowlp/shadowlp/internal/cli"
)

const solveSlowly = "solve slow.shadow --method simplex --trace --out result.json"

type stoppedResult struct {
	Status, Reason string
	Lower          float64
}

// signalled runs solveSlowly, sends a signal after its first stage, and returns what it saves.
func signalled(t *testing.T, cmd *exec.Cmd, signal os.Signal) (result stoppedResult) {
	t.Helper()
	// The costs never repeat, so the bounds would meet only after millions of stages.
	const model = "discount 0.999999; var make{t} >= 2, <= 3; minimize total{t}: (2 + sin(t * t)) * make[t];"
	if err := os.WriteFile(filepath.Join(cmd.Dir, "slow.shadow"), []byte(model), 0o600); err != nil {
		t.Fatal(err)
	}
	pipe, err := cmd.StderrPipe()
	if err != nil || cmd.Start() != nil {
		t.Fatal("the command does not start", err)
	}
	if _, err := bufio.NewReader(pipe).ReadString('\n'); err != nil || cmd.Process.Signal(signal) != nil {
		t.Fatal("there is no first stage to interrupt", err)
	}
	_, _ = io.Copy(io.Discard, pipe)
	_ = cmd.Wait() // the caller judges the status
	if err := json.Unmarshal([]byte(readFile(t, filepath.Join(cmd.Dir, "result.json"))), &result); err != nil {
		t.Fatal(err)
	}
	return result
}

func TestAHangupUnderNohupStopsNothing(t *testing.T) {
	cmd := exec.CommandContext(t.Context(), "nohup", strings.Fields("shadowlp "+solveSlowly+" --time-limit 1s")...)
	cmd.Dir = t.TempDir()
	if result := signalled(t, cmd, syscall.SIGHUP); !strings.Contains(result.Reason, "time limit") {
		t.Errorf("got %+v", result)
	}
}

func TestASignalLeavesTheBoundsSoFar(t *testing.T) {
	const most = 6e6 // a period costs at most 6
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		cmd := commandIn(t, t.TempDir(), solveSlowly)
		result := signalled(t, cmd, signal)
		if result.Status != "stopped" || result.Reason != "interrupted" || !(result.Lower >= 2 && result.Lower <= most) {
			t.Errorf("%v: got %+v", signal, result)
		}
		if entries, _ := os.ReadDir(cmd.Dir); cmd.ProcessState.ExitCode() != 5 || len(entries) != 2 {
			t.Errorf("%v: %v, and the folder holds %v", signal, cmd.ProcessState, entries)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestAFailingStandardOutputIsAnError(t *testing.T) {
	t.Chdir(examplesDir(t))
	for _, line := range []string{
		"solve production.shadow --out result.json", "solve production.shadow --json", "solve production.shadow --json --time-limit 1h",
		"verify production.shadow result.json", "check production.shadow", "compare production.shadow --horizon 3",
		"sweep production.shadow --set discount=0.9,0.95", "export production.shadow --horizon 3 -o plant.mps", "example", "--help",
	} {
		var stderr bytes.Buffer
		if exit := cli.Main(strings.Fields(line), fullDisk{}, &stderr); exit != 1 || !strings.Contains(stderr.String(), "no space left") {
			t.Errorf("%s: exit status %d after %q", line, exit, &stderr)
		}
	}
}
