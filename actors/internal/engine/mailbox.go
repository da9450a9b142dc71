package engine

import "github.com/asynkron/protoactor-go/actor"

// directMailbox has no queue: the virtual clock is the queue, and calls an actor only when it is its turn.
type directMailbox struct {
	invoker actor.MessageInvoker
}

func (m *directMailbox) RegisterHandlers(invoker actor.MessageInvoker, _ actor.Dispatcher) {
	m.invoker = invoker
}

func (m *directMailbox) PostUserMessage(message any) { m.invoker.InvokeUserMessage(message) }

func (m *directMailbox) PostSystemMessage(message any) {
	if _, forMailbox := message.(*actor.SuspendMailbox); !forMailbox {
		m.invoker.InvokeSystemMessage(message)
	}
}

func (*directMailbox) Start()                {}
func (*directMailbox) UserMessageCount() int { return 0 }
