package cli_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A case is a model or a .case file with commands and what they must give:
//
//	#> solve {} --periods 3   a command, run in the file's folder; {} is the file, {tmp} a scratch folder
//	#= optimum 12.5           optimal, with this value within 1e-7 and bounds that enclose it
//	#= encloses 12.5          only the bounds
//	#= plan/make/2 80         a path into the JSON result (lists count from 1), and its value within 1e-6
//	#= horizon <= 96          also >=, and "has" for a part of a text or of a list's member
//	#= exit 1                 the exit status; 0 unless stated
//	#= stderr has line 3
func TestCases(t *testing.T) {
	root := stage(t)
	files, err := filepath.Glob(filepath.Join(root, "cases", "*", "*"))
	if err != nil {
		t.Fatal(err)
	}
	for _, file := range files {
		if ext := filepath.Ext(file); ext != ".shadow" && ext != ".case" {
			continue
		}
		t.Run(filepath.Base(filepath.Dir(file))+"/"+filepath.Base(file), func(t *testing.T) {
			t.Parallel()
			for _, c := range readCommands(t, file) {
				t.Run("", func(t *testing.T) { c.run(t, file) })
			}
		})
	}
}

// stage lays out the cases, the benchmark models and the outside data as the cases expect them.
func stage(t *testing.T) string {
	root := t.TempDir()
	folders := map[string]string{"cases": "testdata/cases", "bench": "../../bench/models", "data": os.Getenv("SHADOWLP_DATA")}
	for name, from := range folders {
		if from == "" {
			continue
		}
		if err := os.CopyFS(filepath.Join(root, name), os.DirFS(from)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

type command struct {
	line    string
	checks  []string
	scratch string
}

func readCommands(t *testing.T, file string) []*command {
	text, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	var commands []*command
	scratch := t.TempDir()
	for line := range strings.Lines(string(text)) {
		if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "#> "); ok {
			commands = append(commands, &command{line: rest, scratch: scratch})
		} else if rest, ok := strings.CutPrefix(strings.TrimSpace(line), "#= "); ok {
			last := commands[len(commands)-1]
			last.checks = append(last.checks, rest)
		}
	}
	return commands
}

var (
	word        = regexp.MustCompile(`'[^']*'|\S+`)
	outsideData = regexp.MustCompile(`\.\./data/(series|netlib|exports|smps)`)
)

func (c *command) run(t *testing.T, file string) {
	var args []string
	for _, arg := range word.FindAllString(c.line, -1) {
		args = append(args, strings.NewReplacer("'", "", "{}", filepath.Base(file), "{tmp}", c.scratch).Replace(arg))
	}
	model, _ := os.ReadFile(filepath.Join(filepath.Dir(file), args[1])) // some cases name a missing file
	if os.Getenv("SHADOWLP_DATA") == "" && outsideData.MatchString(c.line+string(model)) {
		t.Skip("needs outside data: set SHADOWLP_DATA")
	}
	if args[0] == "solve" {
		args = append(args, "--json")
	}
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "shadowlp", args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = filepath.Dir(file), &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		t.Fatal(err)
	}
	outputs := map[string]any{}
	_ = json.Unmarshal(stdout.Bytes(), &outputs) // without a result, every check of one fails
	outputs["exit"], outputs["stdout"], outputs["stderr"] = float64(cmd.ProcessState.ExitCode()), stdout.String(), stderr.String()

	checks := c.checks
	if !strings.Contains("\n"+strings.Join(checks, "\n"), "\nexit ") {
		checks = append(checks, "exit 0")
	}
	for _, check := range checks {
		if !holds(check, outputs) {
			t.Errorf("%s: want %s, got\n%.600s%s", c.line, check, &stdout, &stderr)
		}
	}
}

// holds judges a check against a decoded JSON object.
func holds(check string, outputs map[string]any) bool {
	key, want, _ := strings.Cut(check, " ")
	if key == "optimum" || key == "encloses" {
		return enclosed(outputs, want, key == "optimum")
	}
	got, found := lookUp(outputs, key)
	number, isNumber := got.(float64)
	switch relation, operand, _ := strings.Cut(want, " "); relation {
	case "has":
		return strings.Contains(strings.ToLower(fmt.Sprint(got)), strings.ToLower(operand))
	case "<=", ">=":
		limit, err := strconv.ParseFloat(operand, 64)
		return err == nil && isNumber && (number == limit || (number < limit) == (relation == "<="))
	}
	if wanted, err := strconv.ParseFloat(want, 64); err == nil {
		return isNumber && math.Abs(number-wanted) <= 1e-6*max(1, math.Abs(wanted))
	}
	text, err := json.Marshal(got)
	return found && err == nil && string(text) == want
}

func enclosed(outputs map[string]any, text string, optimal bool) bool {
	want, err := strconv.ParseFloat(text, 64)
	scale := max(1, math.Abs(want))
	lower, hasLower := outputs["lower"].(float64)
	upper, hasUpper := outputs["upper"].(float64)
	if err != nil || outputs["status"] == nil || hasLower && lower > want+2e-8*scale || hasUpper && upper < want-2e-8*scale {
		return false
	}
	value, _ := outputs["value"].(float64)
	return !optimal || outputs["status"] == "optimal" && hasLower && hasUpper && math.Abs(value-want) <= 1e-7*scale
}

func lookUp(value any, path string) (any, bool) {
	for key := range strings.SplitSeq(path, "/") {
		found := false
		switch within := value.(type) {
		case map[string]any:
			value, found = within[key]
		case []any:
			if k, err := strconv.Atoi(key); err == nil && k >= 1 && k <= len(within) {
				value, found = within[k-1], true
			}
		}
		if !found {
			return nil, false
		}
	}
	return value, true
}
