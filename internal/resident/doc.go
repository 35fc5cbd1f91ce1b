// Package resident trims what a long-lived process costs while it does nothing.
package resident
