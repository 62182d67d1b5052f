"""The mass-spring-damper that the arm imitates, and what keeps it from oscillating."""
