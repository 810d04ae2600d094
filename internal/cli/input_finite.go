package cli

import (
	"github.com/spf13/cobra"

	"github.com/shadowlp/shadowlp/internal/compile"
	"github.com/shadowlp/shadowlp/internal/lpfile"
)

func (f *inputFlags) loadFinite(cmd *cobra.Command, path string) (*input, error) {
	unused := []string{"horizon", "set", "data", "method", "normalize", "discount", "cycle", "time", "start", "maximize", "minimize", "axes"}
	if err := refuseFlags(cmd, "an LP or MPS file, which is solved as it is", unused...); err != nil {
		return nil, err
	}
	finite, warnings, err := lpfile.ReadFile(path, lpfile.Options{Relax: f.relax})
	return &input{Model: &compile.Model{Warnings: warnings}, finite: finite}, err
}
