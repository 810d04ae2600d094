package cli

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/read/compile"
	"github.com/shadowlp/shadowlp/internal/report"
)

func (s *session) checkCommand() *cobra.Command {
	var f inputFlags
	var show []string
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Read a model, and say its size and how its data go on",
		Args:  oneFile,
		RunE: func(cmd *cobra.Command, args []string) error {
			if !isModelFile(args[0]) {
				if err := refuseFlags(cmd, "this file, only to a .shadow model", "show"); err != nil {
					return err
				}
			}
			in, err := f.load(cmd, args[0])
			exhibits, showErr := f.exhibits(args[0], show)
			if err == nil && showErr == nil {
				defer func() { s.warn(in.Warnings) }()
				err = s.describe(in, f.horizon)
			}
			// What was read is shown even if the model is faulty, since it may explain the fault.
			return cmp.Or(err, showErr, report.WriteExhibits(s.stdout, terminalWidth(s.stdout), exhibits))
		},
	}
	cmd.Flags().StringArrayVar(&show, "show", nil, "print what was read for a parameter or set: `NAME`")
	f.register(cmd, "check only what the truncation of `N` periods needs")
	return cmd
}

func (s *session) describe(in *input, horizon int) error {
	switch width := terminalWidth(s.stdout); {
	case in.finite != nil:
		return report.DescribeFinite(s.stdout, width, in.finite)
	case in.Process != nil:
		return report.DescribeProcess(s.stdout, width, in.Process, in.Data, horizon)
	default:
		return report.DescribeModel(s.stdout, width, in.Model, horizon)
	}
}

// exhibits reads the sets and parameters with the given names, as --set and --data change them.
func (f *inputFlags) exhibits(path string, names []string) ([]compile.Exhibit, error) {
	if len(names) == 0 {
		return nil, nil
	}
	opts, err := f.compileOptions()
	if err != nil {
		return nil, err
	}
	opts.With, opts.From, opts.State = nil, "", nil // they change no data
	return compile.Show(path, opts, names)
}
