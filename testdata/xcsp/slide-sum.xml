<instance format="XCSP3" type="CSP">
  <!-- solutions: 7 -->
  <variables>
    <array id="x" size="[5]"> 0..2 </array>
  </variables>
  <constraints>
    <slide>
      <list collect="3"> x[] </list>
      <sum>
        <list> %0 %1 %2 </list>
        <condition> (eq,3) </condition>
      </sum>
    </slide>
  </constraints>
</instance>
