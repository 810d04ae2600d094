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

	"github.com/samber/lo"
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

// embedded lists the examples' files that match a pattern. Nothing that is embedded can fail to be read.
func embedded(pattern string) []string { return lo.Must(fs.Glob(examples.Files(), pattern)) }

func embeddedText(name string) []byte { return lo.Must(fs.ReadFile(examples.Files(), name)) }

// examplesTitled lists each example's name and, after a tab, the comment on its first line.
func examplesTitled() []string {
	return lo.Map(embedded("*.shadow"), func(model string, _ int) string {
		title, _, _ := strings.Cut(string(embeddedText(model)), "\n")
		return strings.TrimSuffix(model, ".shadow") + "\t" + strings.Trim(title, "# \r")
	})
}

func (s *session) listExamples() error {
	list := tabwriter.NewWriter(s.stdout, 0, 0, 2, ' ', 0)
	fmt.Fprintf(list, "%s\n\nWrite one into this folder with: shadowlp example NAME\n", strings.Join(examplesTitled(), "\n"))
	return list.Flush()
}

func completeExample(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return examplesTitled(), cobra.ShellCompDirectiveNoFileComp
}

// writeExample writes a model and the data files that it mentions. It writes nothing if it would have
// to overwrite a file that differs from its own.
func (s *session) writeExample(name string) error {
	model, err := fs.ReadFile(examples.Files(), name+".shadow")
	if err != nil {
		return diag.Usage(fmt.Sprintf("there is no example %q", name), "shadowlp example lists them")
	}
	tables := lo.Filter(embedded("*.csv"), func(table string, _ int) bool { return bytes.Contains(model, []byte(`"`+table+`"`)) })
	names := append([]string{name + ".shadow"}, tables...)
	missing := map[string][]byte{}
	for _, name := range names {
		text := embeddedText(name)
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
