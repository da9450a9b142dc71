// Package control holds what a coordinator and its workers say to each other, generated from
// proto/control.proto. It imports nothing of the project.
package control
