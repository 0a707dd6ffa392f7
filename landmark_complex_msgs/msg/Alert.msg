# Something that needs a person.
string id       # the same for as long as the cause lasts, such as "robot ada" or "job 12"
string message  # what is wrong, and what to do
float64 since   # seconds since 1970
