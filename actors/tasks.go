package actors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/sample-greedy-gossip/sgg/actors/internal/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/remote"
)

// This file is both ends of a line for tasks: bytes that a worker turns into other bytes.

// Hired is a worker that takes tasks. It is safe for concurrent use.
type Hired struct {
	// Threads is how many it runs at once.
	Threads int

	line *remote.Line
	// ctx ends when the worker is lost or has failed, and its cause says why.
	ctx     context.Context
	lastID  atomic.Uint64
	waiting sync.Map // of chan []byte, by id
}

// Hire opens a line for tasks to one worker.
func (c *Coordinator) Hire(ctx context.Context, worker int) (*Hired, error) {
	line, err := c.call(ctx, worker)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, line.Close)()
	line.Send(&control.Message{Body: &control.Message_Hire{Hire: &control.Hire{}}})
	answer, err := await(line)
	if answer.GetHired().GetThreads() < 1 {
		line.Close()
		return nil, cmp.Or(err, errUnexpected)
	}
	ctx, end := context.WithCancelCause(context.Background())
	h := &Hired{Threads: int(answer.GetHired().Threads), line: line, ctx: ctx}
	go func() {
		end(h.collect())
		line.Close()
	}()
	return h, nil
}

func (h *Hired) collect() error {
	for {
		message, err := await(h.line)
		waiting, found := h.waiting.LoadAndDelete(message.GetAnswer().GetId())
		if !found {
			return cmp.Or(err, errUnexpected)
		}
		waiting.(chan []byte) <- message.GetAnswer().Content
	}
}

// Supply sends files, which every later task can open by these names.
func (h *Hired) Supply(files map[string][]byte) {
	h.line.Send(&control.Message{Body: &control.Message_Files{Files: encodeFiles(files)}})
}

// Do waits for the answer to a task. After an error that is not the context's, the worker is gone.
func (h *Hired) Do(ctx context.Context, task []byte) ([]byte, error) {
	id, answer := h.lastID.Add(1), make(chan []byte, 1)
	h.waiting.Store(id, answer)
	h.line.Send(&control.Message{Body: &control.Message_Task{Task: &control.Task{Id: id, Content: task}}})
	select {
	case content := <-answer:
		return content, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-h.ctx.Done():
		return nil, context.Cause(h.ctx)
	}
}

// doTasks is the worker's end. The tasks stop when the line ends.
func (w *Worker) doTasks(line *remote.Line) error {
	if w.Tasks == nil {
		return errors.New("this worker runs no trials")
	}
	w.Notify("running trials for " + line.Peer())
	var files sentFiles
	var running sync.WaitGroup
	do := w.Tasks(files.content)
	line.Send(&control.Message{Body: &control.Message_Hired{Hired: &control.Hired{Threads: int32(cap(w.threads))}}})
	for {
		message, err := line.Receive()
		switch body := message.GetBody().(type) {
		case *control.Message_Files:
			files.add(body.Files)
		case *control.Message_Task:
			running.Go(func() { w.doTask(line, body.Task, do) })
		default:
			if line.Context().Err() != nil {
				running.Wait()
				w.Notify(fmt.Sprintf("idle again: %s has gone", line.Peer()))
			}
			return cmp.Or(err, errUnexpected)
		}
	}
}

func (w *Worker) doTask(line *remote.Line, task *control.Task, do func(context.Context, []byte) ([]byte, error)) {
	select {
	case w.threads <- struct{}{}:
		defer func() { <-w.threads }()
	case <-line.Context().Done():
		return
	}
	answer := &control.Task{Id: task.Id}
	if err := surviving(func() (err error) {
		answer.Content, err = do(line.Context(), task.Content)
		return err
	}); err != nil {
		line.Send(failed(err))
		return
	}
	line.Send(&control.Message{Body: &control.Message_Answer{Answer: answer}})
}
