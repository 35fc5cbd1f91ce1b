// This WASI command splits an amount into shares that lose no cent. It reads
// its input from standard input and writes its output to standard output.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
)

type bill struct {
	Cents  uint `json:"cents"`
	People uint `json:"people"`
}

func main() {
	if err := split(); err != nil {
		// Standard error is the call's log, and a non-zero status fails the call.
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func split() error {
	var input bill
	if err := json.NewDecoder(os.Stdin).Decode(&input); err != nil {
		return fmt.Errorf("reading the bill: %w", err)
	}
	if input.People < 1 || input.People > 100 {
		return errors.New("people must be from 1 to 100")
	}
	shares := make([]uint, input.People)
	for i := range input.People {
		shares[i] = input.Cents / input.People
		if i < input.Cents%input.People {
			shares[i]++
		}
	}
	return json.NewEncoder(os.Stdout).Encode(map[string][]uint{"shares": shares})
}
