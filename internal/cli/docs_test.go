package cli_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var consoleBlock = regexp.MustCompile("(?s)```console\n\\$ shadowlp ([^\n]*)\n(.*?)```")

// Each page's commands run in order, in a folder that holds only the examples.
func TestDocsShowWhatTheCommandPrints(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	ran := 0
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		if err := os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")); err != nil {
			t.Fatal(err)
		}
		for _, block := range consoleBlock.FindAllStringSubmatch(string(text), -1) {
			cmd := exec.CommandContext(t.Context(), "shadowlp", strings.Fields(block[1])...)
			cmd.Dir = dir
			output, _ := cmd.CombinedOutput() // the pages show failures too
			pattern := strings.ReplaceAll(regexp.QuoteMeta(block[2]), `\.\.\.`, ".*")
			if ran++; !regexp.MustCompile(`(?s)\A` + pattern + `\z`).Match(output) {
				t.Errorf("%s: shadowlp %s prints\n%s", page, block[1], output)
			}
		}
	}
	if ran == 0 {
		t.Error("no command was found")
	}
}
