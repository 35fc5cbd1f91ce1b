package httpio

// ledger counts who holds how much of a budget.
type ledger struct {
	budget, total int64
	held          map[string]int64
}

func newLedger(budget int64) ledger { return ledger{budget: budget, held: map[string]int64{}} }

func (l *ledger) add(holder string, amount int64) {
	l.total += amount
	if l.held[holder] += amount; l.held[holder] == 0 {
		delete(l.held, holder)
	}
}

// take gives no more to a holder that has as much as is free, which leaves room for others.
func (l *ledger) take(holder string, amount int64) bool {
	free := l.budget - l.total
	if amount > free || l.held[holder] >= free {
		return false
	}
	l.add(holder, amount)
	return true
}

// largest returns who holds the most.
func largest(held map[string]int64) (holder string) {
	var most int64
	for name, amount := range held {
		if amount > most {
			holder, most = name, amount
		}
	}
	return holder
}
