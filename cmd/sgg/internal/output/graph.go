package output

import (
	"cmp"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/outdir"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// WriteGraph writes a network to a file or to Stdout, and packs it if the name ends in .gz.
func WriteGraph(path, format string, instance *network.Instance) error {
	content := func(w io.Writer) error {
		warnings, err := instance.Write(w, format)
		terminal.Say(os.Stderr, "warning", warnings...)
		return err
	}
	if strings.EqualFold(filepath.Ext(path), ".gz") {
		plain := content
		content = func(w io.Writer) error {
			packer := gzip.NewWriter(w)
			return cmp.Or(plain(packer), packer.Close())
		}
	}
	if path == Stdout {
		return content(os.Stdout)
	}
	// A device, a pipe or an empty file has nothing to destroy.
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(content(file), file.Close())
	}
	return outdir.WriteFile(path, content)
}
