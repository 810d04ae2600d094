package promises

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var add = flag.Bool("add", false, "add what is new to "+surfaceFile+"; nothing is ever taken out")

const surfaceFile = "testdata/surface.txt"

// A surface has a line for each thing that a program may rely on.
type surface map[string]bool

func (s surface) note(format string, args ...any) { s[fmt.Sprintf(format, args...)] = true }

func TestNothingPublicGoesMissing(t *testing.T) {
	now := surface{}
	for _, dir := range []string{"../../..", "../../../lp", "../../../mdp", "../../../examples"} {
		now.noteDeclarations(t, dir)
	}
	now.noteCommands(t)
	t.Run("outputs", func(t *testing.T) { now.noteOutputs(t) })

	promised := surface{}
	for line := range strings.Lines(string(read(t, surfaceFile))) {
		line = strings.TrimSpace(line)
		if promised[line] = true; !now[line] {
			t.Errorf("promised, and now gone or changed: %s", line)
		}
	}
	for _, line := range slices.Sorted(maps.Keys(now)) {
		if !promised[line] {
			t.Logf("new: %s", line)
		}
	}
	if *add {
		maps.Copy(promised, now)
		must(t, os.WriteFile(surfaceFile, []byte(strings.Join(slices.Sorted(maps.Keys(promised)), "\n")+"\n"), 0o600))
	}
}

var (
	commandLine = regexp.MustCompile(`(?m)^  ([a-z]+) +[A-Z]`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  `)
)

// noteCommands reads the commands and their flags from the help.
func (s surface) noteCommands(t *testing.T) {
	help := string(run(t, 0, "--help"))
	s.noteFlags("shadowlp", help)
	for _, match := range commandLine.FindAllStringSubmatch(help, -1) {
		s.note("command %s", match[1])
		s.noteFlags(match[1], string(run(t, 0, match[1], "--help")))
	}
}

func (s surface) noteFlags(command, help string) {
	for _, match := range flagLine.FindAllStringSubmatch(help, -1) {
		for _, name := range match[1:3] {
			value, optional := match[3] != "", strings.Contains(match[3], "[=")
			if name != "" && (!value || optional) {
				s.note("flag %s %s", command, name)
			}
			if name != "" && value {
				s.note("flag %s %s=VALUE", command, name)
			}
		}
	}
}

// outputs are commands that between them give every exit status and every JSON field.
var outputs = []struct {
	status int
	line   string
}{
	{0, "solve production.shadow --json"},
	{0, "solve finite.lp --json"},
	{0, "solve forecast.shadow --json"},
	{0, "solve tied-plan.shadow --json"},
	{0, "solve tied-actions.shadow --json"},
	{1, "solve missing.shadow"},
	{1, "solve production.shadow --no-such-flag"},
	{3, "solve production.shadow --set capacity=110 --json"},
	{4, "solve unbounded.shadow --json"},
	{5, "solve never-repeats.shadow --max-horizon 4 --json"},
	{0, "verify production.shadow repeating.json"},
	{6, "verify production.shadow repeating.json --set capacity=120"},
	{0, "compare production.shadow --horizon 12 --json"},
	{0, "compare inventory.shadow --with order<=10 --json"},
	{5, "compare never-repeats.shadow --horizon 2 --max-horizon 4 --json"},
	{0, "sweep production.shadow --cases scenarios.csv --shard 1/1 --out table.csv --json"},
	{0, "sweep never-repeats.shadow --set discount=0.4 --method simplex --extendable --json"},
	{0, "merge shards --json"},
	{5, "merge shards/1.csv --partial"},
}

func (s surface) noteOutputs(t *testing.T) {
	enterCopy(t, "stored/1", "models")
	for _, output := range outputs {
		args := strings.Fields(output.line)
		printed := run(t, output.status, args...)
		s.note("exit %s %d", args[0], output.status)
		if slices.Contains(args, "--json") {
			s.noteFields(args[0]+" ", decode[any](t, printed))
		}
	}
	// The rest of a certificate varies with the proof that is found. The stored results pin its fields.
	run(t, 0, "solve", "production.shadow", "--set=capacity=140", "--out=saved.json")
	s.noteFields("solve .certificate", decode[map[string]any](t, read(t, "saved.json"))["certificate"])
}

// byUsersNames matches the objects whose keys come from the model.
var byUsersNames = regexp.MustCompile(`^\w+ (\.tied)?\.(plan|prices|bound_prices|totals|state)$|\.(action|set|first|ties\[\])$`)

// noteFields notes the path and the type of each value in a JSON document that is not null.
func (s surface) noteFields(path string, value any) {
	switch value := value.(type) {
	case map[string]any:
		if !strings.HasSuffix(path, " ") {
			s.note("json %s object", path)
		}
		for key, field := range value {
			if byUsersNames.MatchString(path) {
				key = "*"
			}
			s.noteFields(path+"."+key, field)
		}
	case []any:
		s.note("json %s list", path)
		for _, element := range value {
			s.noteFields(path+"[]", element)
		}
	case float64:
		s.note("json %s number", path)
	case string, bool:
		s.note("json %s %T", path, value)
	}
}
