"""The points of the compass, as eleven languages write them."""

# In capitals and without accents. A bare O is east in some languages and west in others.
_SPELLINGS = {
    "N": "NORTH NORD NOORD NORTE NORR POHJOINEN POHJOISTA NB",
    "S": "SOUTH SUD SUED ZUID SUR SUL SYD SOR SODER ETELA ETELAISTA Z ZB",
    "E": "EAST OST OOST EST ESTE LESTE OSTER ITA ITAINEN ITAISTA L OL",
    "W": "WEST OUEST OESTE OVEST VAST VEST VASTER LANSI LANTINEN LANTISTA V WL",
}
COMPASS = {
    word: letter for letter, words in _SPELLINGS.items() for word in (letter, *words.split())
}
