package main

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/sample-greedy-gossip/sgg/actors"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/flags"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/internal/text"
)

type certsOptions struct {
	Out  string `json:"out,omitempty" arg:"FILE" help:"file to write, which must not exist (default sgg.pem)"`
	Days int    `json:"days,omitempty" help:"how long it is valid (default 365)"`
}

const mostDays = 36500

func newCertsCommand() *cobra.Command {
	var options certsOptions
	cmd := &cobra.Command{
		Use:     "certs",
		Short:   "Make the certificates that let workers on other machines trust this one",
		Example: "  sgg certs --out sgg.pem",
		Args:    flags.NoArguments,
		RunE: func(cmd *cobra.Command, _ []string) error {
			path, days := cmp.Or(options.Out, "sgg.pem"), cmp.Or(options.Days, 365)
			if days < 1 || days > mostDays {
				return input.Errorf("--days %d is out of range; give a number from 1 to %d", days, mostDays)
			}
			until := time.Now().AddDate(0, 0, days)
			certificates, err := actors.NewCertificates(until)
			if err != nil {
				return err
			}
			if err := writeSecret(path, certificates); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "Wrote %s, valid until %s. Copy it to every machine, and give it as --certs.\n"+
				"Keep it secret: whoever has it can use your workers.\n", text.Terminal(path), until.Format(time.DateOnly))
			return err
		},
	}
	flags.Add(cmd, &options)
	return cmd
}

// writeSecret makes a new file that only its owner can read.
func writeSecret(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return input.Errorf("%s exists, and workers that have it would refuse a new one; remove it first, or choose another --out", path)
	} else if err != nil {
		return input.Errorf("--out: %w; name a file in a folder that exists", err)
	}
	_, err = file.Write(content)
	if err = cmp.Or(err, file.Close()); err != nil {
		_ = os.Remove(path)
	}
	return err
}
