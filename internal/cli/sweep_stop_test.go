//go:build unix

package cli_test

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// examplesDir is a new folder that holds the examples.
func examplesDir(t *testing.T) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("../../examples")); err != nil {
		t.Fatal(err)
	}
	return dir
}

func commandIn(t *testing.T, dir, line string) *exec.Cmd {
	cmd := exec.CommandContext(t.Context(), "shadowlp", strings.Fields(line)...)
	cmd.Dir = dir
	return cmd
}

// outputIn runs the command, which must succeed.
func outputIn(t *testing.T, dir, line string) string {
	t.Helper()
	output, err := commandIn(t, dir, line).CombinedOutput()
	if err != nil {
		t.Fatalf("shadowlp %s: %v\n%s", line, err, output)
	}
	return string(output)
}

func expectSameFiles(t *testing.T, dir, name, other string) {
	t.Helper()
	got, err := os.ReadFile(filepath.Join(dir, name))
	want, _ := os.ReadFile(filepath.Join(dir, other))
	if err != nil || string(got) != string(want) {
		t.Errorf("%s differs from %s: %v\n%.2000s", name, other, err, got)
	}
}

// The trace of this sweep is far longer than a pipe holds, so the sweep cannot end until it is read.
var (
	longName  = strings.Repeat("x", 2000)
	longSweep = "sweep flat.shadow --set " + longName + "=1..1000 "
)

// disturb calls act once the long sweep has saved a row, and returns the sweep's exit status and last words.
func disturb(t *testing.T, dir string, act func(*os.Process) error) (int, string) {
	t.Helper()
	cmd := commandIn(t, dir, longSweep+"--trace --out table.csv")
	pipe, err := cmd.StderrPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	trace := bufio.NewReader(pipe)
	if line, _ := trace.ReadString('\n'); !strings.HasPrefix(line, "row ") {
		t.Fatalf("the sweep says %s", line)
	}
	if err := act(cmd.Process); err != nil {
		t.Error(err)
	}
	rest, _ := io.ReadAll(trace)
	_ = cmd.Wait() // the status is the caller's to judge
	return cmd.ProcessState.ExitCode(), string(rest[max(0, len(rest)-200):])
}

func TestStoppedSweepResumes(t *testing.T) {
	model := []byte("discount 0.5; param " + longName + " := 1; var make{t} >= " + longName + "; minimize total{t}: make[t];")
	save := func(dir string, text []byte) error {
		return os.WriteFile(filepath.Join(dir, "flat.shadow"), text, 0o600)
	}
	for how, test := range map[string]struct {
		act  func(dir string, p *os.Process) error
		exit int
		says string
	}{
		"Ctrl-C":  {func(_ string, p *os.Process) error { return p.Signal(os.Interrupt) }, 5, "The same command resumes"},
		"kill -9": {func(_ string, p *os.Process) error { return p.Kill() }, -1, ""},
		"an edit": {func(dir string, _ *os.Process) error { return save(dir, []byte("discount 0.9;")) }, 1, "changed during the sweep"},
		"a second run, and Ctrl-C": {func(dir string, p *os.Process) error {
			if output, _ := commandIn(t, dir, longSweep+"--out table.csv").CombinedOutput(); !strings.Contains(string(output), "another sweep is writing") {
				t.Errorf("a second run says %.200s", output)
			}
			return p.Signal(os.Interrupt)
		}, 5, "The same command resumes"},
	} {
		t.Run(how, func(t *testing.T) {
			dir := t.TempDir()
			if err := save(dir, model); err != nil {
				t.Fatal(err)
			}
			if exit, said := disturb(t, dir, func(p *os.Process) error { return test.act(dir, p) }); exit != test.exit || !strings.Contains(said, test.says) {
				t.Fatalf("exit status %d after %s", exit, said)
			}
			if _, err := os.Stat(filepath.Join(dir, "table.csv")); err == nil {
				t.Error("an unfinished table was written")
			}
			if err := save(dir, model); err != nil {
				t.Fatal(err)
			}
			if output := outputIn(t, dir, longSweep+"--out table.csv"); !strings.HasPrefix(output, "Resuming with") {
				t.Errorf("the next run says %.200s", output)
			}
			outputIn(t, dir, longSweep+"--out straight.csv")
			expectSameFiles(t, dir, "table.csv", "straight.csv")
		})
	}
}
