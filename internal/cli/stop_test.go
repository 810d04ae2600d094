//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/shadowlp/shadowlp/internal/cli"
)

func TestASignalLeavesTheBoundsSoFar(t *testing.T) {
	// The costs never repeat, so the bounds would meet only after millions of stages. A period costs at most 6.
	const model, most = "discount 0.999999; var make{t} >= 2, <= 3; minimize total{t}: (2 + sin(t * t)) * make[t];", 6e6
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		dir := t.TempDir()
		if err := os.WriteFile(filepath.Join(dir, "slow.shadow"), []byte(model), 0o600); err != nil {
			t.Fatal(err)
		}
		cmd := commandIn(t, dir, "solve slow.shadow --method simplex --trace --out result.json")
		pipe, err := cmd.StderrPipe()
		if err != nil || cmd.Start() != nil {
			t.Fatal("the command does not start", err)
		}
		if _, err := bufio.NewReader(pipe).ReadString('\n'); err != nil || cmd.Process.Signal(signal) != nil {
			t.Fatal("there is no first stage to interrupt", err)
		}
		_, _ = io.Copy(io.Discard, pipe)
		_ = cmd.Wait() // the status is judged below

		var result struct {
			Status, Reason string
			Lower          float64
		}
		text, _ := os.ReadFile(filepath.Join(dir, "result.json"))
		err = json.Unmarshal(text, &result)
		if err != nil || result.Status != "stopped" || result.Reason != "interrupted" || !(result.Lower >= 2 && result.Lower <= most) {
			t.Errorf("%v: got %+v and %v", signal, result, err)
		}
		if entries, _ := os.ReadDir(dir); cmd.ProcessState.ExitCode() != 5 || len(entries) != 2 {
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
