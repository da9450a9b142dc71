// Package messages is the Go form of the wire schema in proto/. Run `make generate` after
// changing the schema. It imports nothing of the project.
package messages
