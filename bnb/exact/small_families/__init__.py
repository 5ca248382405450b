"""The search for instances whose families are small enough to list every state of each."""
