"""Kickmix: reversible and diagonal gates, X-basis measurements and feedback, as text or binary."""
