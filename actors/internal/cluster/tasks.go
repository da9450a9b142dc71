package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/control"
	"github.com/sample-greedy-gossip/sgg/actors/internal/cluster/transport"
	"github.com/sample-greedy-gossip/sgg/internal/input"
)

// This file is both ends of a connection for tasks: bytes that a worker turns into other bytes.

// Hired is a worker that takes tasks. It is safe for concurrent use.
type Hired struct {
	// Threads is how many it runs at once.
	Threads int

	conn    *transport.Conn
	ctx     context.Context
	lastID  atomic.Uint64
	waiting sync.Map // of chan []byte, by id
}

// Hire opens a connection for tasks to one worker.
func (c *Coordinator) Hire(ctx context.Context, worker int) (*Hired, error) {
	conn, err := c.call(ctx, worker)
	if err != nil {
		return nil, err
	}
	defer context.AfterFunc(ctx, conn.Close)()
	conn.Send(&control.Message{Body: &control.Message_Hire{Hire: &control.Hire{}}})
	answer, err := await(conn)
	if answer.GetHired().GetThreads() < 1 {
		conn.Close()
		return nil, cmp.Or(err, errUnexpected)
	}
	ctx, end := context.WithCancelCause(context.Background())
	h := &Hired{Threads: int(answer.GetHired().Threads), conn: conn, ctx: ctx}
	go func() {
		end(h.collect())
		conn.Close()
	}()
	return h, nil
}

func (h *Hired) collect() error {
	for {
		message, err := await(h.conn)
		waiting, found := h.waiting.LoadAndDelete(message.GetAnswer().GetId())
		if !found {
			return cmp.Or(err, errUnexpected)
		}
		waiting.(chan []byte) <- message.GetAnswer().Content
	}
}

// Context ends when the worker is lost or has failed, and its cause says why.
func (h *Hired) Context() context.Context { return h.ctx }

// Supply sends files, which every later task can open by these names.
func (h *Hired) Supply(files map[string][]byte) {
	h.conn.Send(&control.Message{Body: &control.Message_Files{Files: encodeFiles(files)}})
}

// Do waits for the answer to a task. After an error that is not the context's, the worker is gone.
func (h *Hired) Do(ctx context.Context, task []byte) ([]byte, error) {
	id, answer := h.lastID.Add(1), make(chan []byte, 1)
	h.waiting.Store(id, answer)
	h.conn.Send(&control.Message{Body: &control.Message_Task{Task: &control.Task{Id: id, Content: task}}})
	select {
	case content := <-answer:
		return content, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-h.ctx.Done():
		return nil, context.Cause(h.ctx)
	}
}

// doTasks is the worker's end. The tasks stop when the connection ends.
func (w *Worker) doTasks(conn *transport.Conn) error {
	if w.Tasks == nil {
		return errors.New("this worker runs no trials")
	}
	announce := sync.OnceFunc(func() { w.Notify("running trials for " + conn.Peer()) })
	var files input.Files
	var running sync.WaitGroup
	do := w.Tasks(files.Content)
	conn.Send(&control.Message{Body: &control.Message_Hired{Hired: &control.Hired{Threads: int32(cap(w.threads))}}})
	for {
		message, err := conn.Receive()
		switch body := message.GetBody().(type) {
		case *control.Message_Files:
			addFiles(&files, body.Files)
		case *control.Message_Task:
			announce()
			running.Go(func() { w.doTask(conn, body.Task, do) })
		default:
			if conn.Context().Err() != nil {
				running.Wait()
				w.Notify(fmt.Sprintf("idle again: %s has gone", conn.Peer()))
			}
			return cmp.Or(err, errUnexpected)
		}
	}
}

func (w *Worker) doTask(conn *transport.Conn, task *control.Task, do func(context.Context, []byte) ([]byte, error)) {
	select {
	case w.threads <- struct{}{}:
		defer func() { <-w.threads }()
	case <-conn.Context().Done():
		return
	}
	answer := &control.Task{Id: task.Id}
	if err := catchPanic(func() (err error) {
		answer.Content, err = do(conn.Context(), task.Content)
		return err
	}); err != nil {
		conn.Send(failed(err))
		return
	}
	conn.Send(&control.Message{Body: &control.Message_Answer{Answer: answer}})
}
