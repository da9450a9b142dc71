package output

import (
	"cmp"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/exit"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/outdir"
	"github.com/sample-greedy-gossip/sgg/cmd/sgg/internal/terminal"
	"github.com/sample-greedy-gossip/sgg/internal/atomicfile"
	"github.com/sample-greedy-gossip/sgg/sim/network"
)

// WriteGraph writes a network to a file or to a Stream, and packs it if the name ends in .gz.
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
	if stream := Stream(path); stream != nil {
		return content(stream)
	}
	// A device, a pipe or an empty file has nothing to destroy, and whoever made it may hold it open.
	if info, err := os.Stat(path); err == nil && (!info.Mode().IsRegular() || info.Size() == 0) {
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(content(file), atomicfile.Sync(file), file.Close())
	}
	// A first Ctrl-C lets the file be completed.
	interrupt := exit.CancelOnInterrupt(context.Background())
	return cmp.Or(outdir.WriteFile(path, content), interrupt.Err())
}
