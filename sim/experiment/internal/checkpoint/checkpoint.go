// Package checkpoint keeps the finished trials of an experiment in a folder, so that it can resume.
// It imports batch, atomicfile, folderlock and input.
//
// The folder has three files. "settings" names the format and the experiment. "trials" has a record
// of fixed size for each trial, in order. "state" says how many of those count, with their checksum
// and the caller's running sums. Records are written before the state that counts them, and the
// other two files are replaced by renaming, so a kill at any byte leaves the last state whole.
package checkpoint

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/sample-greedy-gossip/sgg/internal/atomicfile"
	"github.com/sample-greedy-gossip/sgg/internal/folderlock"
	"github.com/sample-greedy-gossip/sgg/internal/input"
	"github.com/sample-greedy-gossip/sgg/sim/experiment/internal/batch"
)

// format is the first line of the settings. Its number rises whenever a file's layout changes.
const format = "sgg checkpoint 1"

var recordSize = int64(binary.Size(batch.Summary{}))

// Checkpoint is an open folder.
type Checkpoint struct {
	// Damaged says that what was saved failed its checksum, and that it starts again from nothing.
	Damaged bool

	folder  string
	lock    *folderlock.Lock
	trials  *os.File
	state   state
	unsaved []byte
}

type state struct {
	Trials   int64           `json:"trials"`
	Checksum uint32          `json:"checksum"`
	Sums     json.RawMessage `json:"sums"`
}

// Open makes the folder, or takes up one that has the same settings, and reads its sums into sums.
// It refuses any other, and then has changed nothing.
func Open(folder string, settings []string, sums any) (*Checkpoint, error) {
	if err := atomicfile.MakeFolder(folder); err != nil {
		return nil, err
	}
	lock, err := folderlock.Take(folder)
	if err != nil {
		return nil, err
	}
	atomicfile.RemoveDrafts(folder)
	c := &Checkpoint{folder: folder, lock: lock}
	if err := c.load(settings, sums); err != nil {
		_ = c.Close()
		return nil, err
	}
	return c, nil
}

func (c *Checkpoint) load(settings []string, sums any) (err error) {
	if err := c.claim(append([]string{format}, settings...)); err != nil {
		return err
	}
	c.trials, err = os.OpenFile(c.path("trials"), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	saved, err := os.ReadFile(c.path("state"))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	c.Damaged = !c.restore(saved, sums)
	if c.Damaged {
		c.state = state{}
	}
	return nil
}

func (c *Checkpoint) path(name string) string { return filepath.Join(c.folder, name) }

func (c *Checkpoint) claim(settings []string) error {
	content, err := os.ReadFile(c.path("settings"))
	if errors.Is(err, fs.ErrNotExist) {
		for _, name := range []string{"trials", "state"} {
			if _, err := os.Lstat(c.path(name)); err == nil {
				return input.Errorf("%s belongs to no known experiment; choose another folder, or delete it to start again", c.path(name))
			}
		}
		return c.replace("settings", []byte(strings.Join(settings, "\n")+"\n"))
	} else if err != nil {
		return err
	}
	saved := strings.Split(strings.TrimSuffix(string(content), "\n"), "\n")
	if saved[0] != format {
		return input.Errorf("%s is not in the format %q; resume with the sgg that wrote it, or choose another folder", c.folder, format)
	}
	if slices.Equal(saved, settings) {
		return nil
	}
	return input.Errorf("%s holds trials with other settings (%s there, %s here); repeat that command, choose another folder, or delete it to start again",
		c.folder, firstMissing(saved, settings), firstMissing(settings, saved))
}

func firstMissing(lines, from []string) string {
	if at := slices.IndexFunc(lines, func(line string) bool { return !slices.Contains(from, line) }); at >= 0 {
		return lines[at]
	}
	return "no such setting"
}

func checksumLine(content []byte) []byte {
	return fmt.Appendf(nil, "%08x\n", crc32.ChecksumIEEE(content))
}

func (c *Checkpoint) restore(saved []byte, sums any) (whole bool) {
	_, content, _ := bytes.Cut(saved, []byte("\n"))
	if !bytes.HasPrefix(saved, checksumLine(content)) || json.Unmarshal(content, &c.state) != nil {
		return false
	}
	sum := crc32.NewIEEE()
	_, err := io.CopyN(sum, c.records(), c.state.Trials*recordSize)
	return err == nil && sum.Sum32() == c.state.Checksum && json.Unmarshal(c.state.Sums, sums) == nil
}

func (c *Checkpoint) records() io.Reader {
	return bufio.NewReader(io.NewSectionReader(c.trials, 0, c.state.Trials*recordSize))
}

// Replay gives each saved trial, in order.
func (c *Checkpoint) Replay(each func(*batch.Summary) error) error {
	records := c.records()
	for range c.state.Trials {
		var trial batch.Summary
		if err := binary.Read(records, binary.LittleEndian, &trial); err != nil {
			return fmt.Errorf("reading %s: %w", c.trials.Name(), err)
		}
		if err := each(&trial); err != nil {
			return err
		}
	}
	return nil
}

// Add holds the next trial for Save.
func (c *Checkpoint) Add(trial *batch.Summary) (err error) {
	c.unsaved, err = binary.Append(c.unsaved, binary.LittleEndian, trial)
	return err
}

// Save stores the trials added, with the sums over all so far.
func (c *Checkpoint) Save(sums any) (err error) {
	if len(c.unsaved) == 0 {
		return nil
	}
	next := state{Trials: c.state.Trials + int64(len(c.unsaved))/recordSize, Checksum: crc32.Update(c.state.Checksum, crc32.IEEETable, c.unsaved)}
	next.Sums, err = json.Marshal(sums)
	if err != nil {
		return err
	}
	content, err := json.Marshal(next)
	if err != nil {
		return err
	}
	if _, err := c.trials.WriteAt(c.unsaved, c.state.Trials*recordSize); err != nil {
		return err
	}
	if err := c.trials.Sync(); err != nil {
		return err
	}
	if err := c.replace("state", append(checksumLine(content), content...)); err != nil {
		return err
	}
	c.state, c.unsaved = next, c.unsaved[:0]
	return nil
}

func (c *Checkpoint) replace(name string, content []byte) error {
	return atomicfile.Write(c.path(name), 0o666, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Close lets go of the folder. It does not save.
func (c *Checkpoint) Close() error { return errors.Join(c.trials.Close(), c.lock.Release()) }
