package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/model/problem"
	"github.com/shadowlp/shadowlp/internal/read/load"
	"github.com/shadowlp/shadowlp/internal/report"
	"github.com/shadowlp/shadowlp/internal/study"
)

func (s *session) checkCommand() *cobra.Command {
	var f inputFlags
	var show []string
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Read a model, and say its size and how its data go on",
		Args:  oneFile,
		RunE:  func(_ *cobra.Command, args []string) error { return s.check(args[0], &f, show) },
	}
	cmd.Flags().StringArrayVar(&show, "show", nil, "print what was read for a parameter or set: `NAME`")
	f.register(cmd.Flags(), "check only what the truncation of `N` periods needs")
	return cmd
}

func (s *session) check(path string, f *inputFlags, show []string) error {
	opts, err := f.options(oneValue)
	if err != nil {
		return err
	}
	exhibits, showErr := load.Exhibits(path, opts, show)
	m, err := load.File(path, opts)
	if err == nil && showErr == nil {
		defer func() { s.warn(m.Warnings) }()
		err = s.describe(m, opts.Horizon)
	}
	// What was read is shown even if the model is faulty, since it may explain the fault.
	return cmp.Or(err, showErr, report.WriteExhibits(s.stdout, terminalWidth(s.stdout), exhibits))
}

func (s *session) describe(m *problem.Model, horizon int) error {
	outline, err := study.Outline(m, horizon)
	if err != nil {
		return err
	}
	return outline.WriteText(s.stdout, terminalWidth(s.stdout))
}
