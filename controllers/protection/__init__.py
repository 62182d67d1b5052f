"""What an arm is kept from: its obstacles, the exemptions, the margin, and their barriers."""
