package cli

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/examples"
	"github.com/shadowlp/shadowlp/internal/base/diag"
	"github.com/shadowlp/shadowlp/internal/base/wholefile"
)

func (s *session) exampleCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "example [NAME]",
		Short: "List the examples, or write one with its data into this folder",
		Args:  cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 {
				return s.listExamples()
			}
			return s.writeExample(strings.TrimSuffix(args[0], ".shadow"))
		},
		ValidArgsFunction: completeExample,
	}
}

// examplesTitled lists each example's name and, after a tab, the comment on its first line.
func examplesTitled() ([]string, error) {
	models, err := fs.Glob(examples.Files(), "*.shadow")
	if err != nil {
		return nil, err
	}
	var lines []string
	for _, model := range models {
		text, err := fs.ReadFile(examples.Files(), model)
		if err != nil {
			return nil, err
		}
		title, _, _ := strings.Cut(string(text), "\n")
		lines = append(lines, strings.TrimSuffix(model, ".shadow")+"\t"+strings.Trim(title, "# \r"))
	}
	return lines, nil
}

func (s *session) listExamples() error {
	lines, err := examplesTitled()
	if err != nil {
		return err
	}
	list := tabwriter.NewWriter(s.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(list, "%s\n\nWrite one into this folder with: shadowlp example NAME\n", strings.Join(lines, "\n"))
	return list.Flush()
}

func completeExample(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	lines, err := examplesTitled()
	if err != nil || len(args) > 0 {
		lines = nil
	}
	return lines, cobra.ShellCompDirectiveNoFileComp
}

// exampleFiles returns the names of an example's model and of the data files that it mentions.
func exampleFiles(name string) ([]string, error) {
	names := []string{name + ".shadow"}
	model, err := fs.ReadFile(examples.Files(), names[0])
	if err != nil {
		return nil, diag.Usage(fmt.Sprintf("there is no example %q", name), "shadowlp example lists them")
	}
	tables, err := fs.Glob(examples.Files(), "*.csv")
	for _, table := range tables {
		if bytes.Contains(model, []byte(`"`+table+`"`)) {
			names = append(names, table)
		}
	}
	return names, err
}

// writeExample writes nothing if it would have to overwrite a file that differs from its own.
func (s *session) writeExample(name string) error {
	names, err := exampleFiles(name)
	if err != nil {
		return err
	}
	missing := map[string][]byte{}
	for _, name := range names {
		text, err := fs.ReadFile(examples.Files(), name)
		if err != nil {
			return err
		}
		switch existing, err := os.ReadFile(name); {
		case errors.Is(err, fs.ErrNotExist):
			missing[name] = text
		case err != nil || !bytes.Equal(existing, text):
			return diag.Usage(name+" is already here, and is not the example's", "move it away, or run this in an empty folder")
		}
	}
	for name, text := range missing {
		if err := wholefile.Write(name, func(w io.Writer) error { _, err := w.Write(text); return err }); err != nil {
			return err
		}
	}
	_, err = fmt.Fprintf(s.stdout, "Wrote %s.\nSolve it with: shadowlp solve %s\n", strings.Join(names, ", "), names[0])
	return err
}
