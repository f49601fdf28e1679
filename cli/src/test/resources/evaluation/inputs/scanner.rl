%%{
  machine scanner;
  action count { words++; }
  number = digit+ ('.' digit+)?;
  word = (alpha alnum*) - 'end';
  main := ((number | word %count) space+)* 'end';
}%%
%% write data;
int scan(char *p, char *pe) {
  int cs, words = 0;
  %% write init;
  %% write exec;
  return words;
}
