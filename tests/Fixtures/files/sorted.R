# Writes words in the order in which R sorts them in an English locale. Run it in this folder.
icuSetCollate(locale = "en_US")
words <- c(
  "no_drug", "none", "no drug", "no-drug", "no.drug", "No", "no", "NO", "no1", "no+", "no<", "é", "e", "f",
  "É", "è", "ê",
  "Z", "_a", "a10", "a2", "ß", "ss", "st", "sr", "ø", "oa", "o", "ö", "p", "æ", "ae", "af", "$a", "(a)", "3+", "10-20",
  "<5", ">5", "≥5", "1", "2", "10", "Łódź", "Lyon", "Ávila", "Zürich", "Zug", "ñu", "nu", "α", "Β", "я", "Б",
  paste0("q", intToUtf8(c(33:47, 58:64, 91:96, 123:126), multiple = TRUE), "q")
)
writeLines(sort(words), "sorted.txt")
