package terminal

import (
	"io"
	"time"

	"github.com/schollz/progressbar/v3"
)

// Progress is a bar on a terminal, and nothing anywhere else. It is for one goroutine at a time.
type Progress struct {
	out  io.Writer
	bar  *progressbar.ProgressBar
	next time.Time
}

const (
	progressSteps = 1000
	// redrawInterval also keeps the bar from flashing up in a short run.
	redrawInterval = 150 * time.Millisecond
)

// NewProgress returns a bar that will appear on w.
func NewProgress(w io.Writer) *Progress {
	if !Is(w) {
		return &Progress{}
	}
	return &Progress{out: w, next: time.Now().Add(redrawInterval)}
}

// Show sets the share done, from 0 to 1, and the words beside it. It asks for them only when it redraws.
func (p *Progress) Show(state func() (share float64, words string)) {
	if p.out == nil || time.Now().Before(p.next) {
		return
	}
	if p.bar == nil {
		p.bar = progressbar.NewOptions(progressSteps, progressbar.OptionSetWriter(p.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(true), progressbar.OptionShowDescriptionAtLineEnd())
	}
	share, words := state()
	p.bar.Describe(words)
	_ = p.bar.Set(int(max(0, min(share*progressSteps, progressSteps-1))))
	p.next = time.Now().Add(redrawInterval)
}

// Close wipes the bar.
func (p *Progress) Close() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
	p.out = nil
}
