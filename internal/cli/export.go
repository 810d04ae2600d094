package cli

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/bellman"
	"github.com/shadowlp/shadowlp/internal/closure"
	"github.com/shadowlp/shadowlp/internal/lpfile"
	"github.com/shadowlp/shadowlp/internal/problem"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/wholefile"
)

type exportFlags struct {
	inputFlags
	output string
}

func (s *session) exportCommand() *cobra.Command {
	var f exportFlags
	cmd := &cobra.Command{
		Use:   "export FILE --horizon N -o OUT.mps",
		Short: "Write a model's first periods as a finite LP for any solver",
		Args:  oneFile,
		RunE:  func(cmd *cobra.Command, args []string) error { return s.export(cmd, args[0], &f) },
	}
	cmd.Flags().StringVarP(&f.output, "output", "o", "", "write this MPS `FILE`")
	f.register(cmd, "cut the model off after `N` periods")
	return cmd
}

func (s *session) export(cmd *cobra.Command, path string, f *exportFlags) error {
	switch {
	case lpfile.Recognizes(path):
		return usageError(path+" is a finite LP already", "export takes a .shadow model")
	case !cmd.Flags().Changed("horizon"):
		return usageError("export needs to know where to cut the model off", "add --horizon N")
	case !strings.EqualFold(filepath.Ext(f.output), ".mps"):
		return usageError("export needs the name of an MPS file to write", "add -o OUT.mps")
	}
	in, err := f.load(cmd, path)
	if err != nil {
		return err
	}
	lp, err := in.truncation(cmd.Context(), f.horizon)
	if err != nil {
		return err
	}
	s.warn(in.Warnings)
	lp.Name = strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if err := wholefile.Write(f.output, func(w io.Writer) error { return lpfile.WriteMPS(w, lp) }); err != nil {
		return err
	}
	_, err = fmt.Fprintf(s.stdout, "Wrote %s: %s and %s.\n", f.output, report.Count(len(lp.Columns), "column"), report.Count(len(lp.Rows), "row"))
	return err
}

// truncation is the first periods as a finite LP. That of a decision process is the paper's.
func (in *input) truncation(ctx context.Context, horizon int) (*problem.Finite, error) {
	if in.Process != nil {
		return bellman.Program(ctx, in.Process, horizon)
	}
	program, err := closure.Analyze(in.LP).Truncation(horizon)
	if err != nil {
		return nil, err
	}
	return program.Finite(), nil
}
